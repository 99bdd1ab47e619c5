using System.Text.Json;
using Claw.Cli.Output;
using ModelContextProtocol;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;

namespace Claw.Cli.Selling;

/// <summary>An MCP server in a child process, which is started again when it has ended or hangs.</summary>
internal sealed class McpChild(string program, string[] arguments, Dictionary<string, string?> variables) : IAsyncDisposable
{
    // The first start may download the server.
    private static readonly TimeSpan TimeToStart = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan TimeToPing = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim _starting = new(1);
    private McpClient? _client;
    private int _timeoutsInARow;

    public async Task<McpClient> ConnectAsync(CancellationToken cancellationToken)
    {
        await _starting.WaitAsync(cancellationToken);
        try
        {
            if (_client is { Completion.IsCompleted: true })
            {
                Terminal.Note("The MCP server has ended, and is started again.");
                await StopAsync();
            }

            return _client ??= await StartAsync(cancellationToken);
        }
        finally
        {
            _starting.Release();
        }
    }

    /// <exception cref="TimeoutException">The time limit has passed.</exception>
    public async Task<CallToolResult> CallAsync(string name, JsonElement input, TimeSpan timeLimit, CancellationToken cancellationToken)
    {
        var client = await ConnectAsync(cancellationToken);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(timeLimit);
        try
        {
            var request = new CallToolRequestParams
            {
                Name = name,
                Arguments = input.EnumerateObject().ToDictionary(member => member.Name, member => member.Value),
            };
            var result = await client.CallToolAsync(request, patience.Token).AsTask().WaitAsync(patience.Token);
            Interlocked.Exchange(ref _timeoutsInARow, 0);
            return result;
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested && patience.IsCancellationRequested)
        {
            // One slow call must not let its buyer break off everyone else's.
            if (Interlocked.Increment(ref _timeoutsInARow) > 1 || !await AnswersAsync(client))
            {
                await DropAsync(client);
            }

            throw new TimeoutException();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _starting.Dispose();
    }

    private static async Task<bool> AnswersAsync(McpClient client)
    {
        using var patience = new CancellationTokenSource(TimeToPing);
        Task listing = client.ListToolsAsync(new ListToolsRequestParams(), patience.Token).AsTask().WaitAsync(patience.Token);
        await listing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return listing.IsCompletedSuccessfully;
    }

    private async Task DropAsync(McpClient hung)
    {
        await _starting.WaitAsync();
        try
        {
            if (_client == hung)
            {
                Terminal.Note("The MCP server hangs, and is started again.");
                await StopAsync();
            }
        }
        finally
        {
            _starting.Release();
        }
    }

    private async Task StopAsync()
    {
        (var old, _client, _timeoutsInARow) = (_client, null, 0);
        await (old?.DisposeAsync() ?? default);
    }

    private async Task<McpClient> StartAsync(CancellationToken cancellationToken)
    {
        var transport = new StdioClientTransport(
            new()
            {
                Command = program,
                Arguments = arguments,
                InheritEnvironmentVariables = false,
                EnvironmentVariables = variables,
                ShutdownTimeout = TimeSpan.FromMilliseconds(500),
            }
        );
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(TimeToStart);
        try
        {
            return await McpClient.CreateAsync(transport, new() { InitializationTimeout = TimeToStart }, cancellationToken: patience.Token);
        }
        catch (Exception error)
            when (!cancellationToken.IsCancellationRequested
                && error is IOException or McpException or TimeoutException or OperationCanceledException
            )
        {
            throw new ArgumentException(
                $"The command did not answer as an MCP server on its standard output. If it needs a variable, add --env NAME. {error.Message}",
                error
            );
        }
    }
}
