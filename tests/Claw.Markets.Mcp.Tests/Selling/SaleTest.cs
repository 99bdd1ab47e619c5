using System.Diagnostics;
using System.Text.Json;

namespace Claw.Markets.Mcp.Tests.Selling;

/// <summary>Own sells with the real command, and Other buys.</summary>
public abstract class SaleTest : MarketTest, IDisposable
{
    private protected TempFolder Folder { get; } = new();

    protected Dictionary<string, string> Variables { get; } = [];

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static async Task UntilAsync(Func<Task<bool>> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (!await condition())
        {
            await Task.Delay(20, patience.Token);
        }
    }

    protected ProcessStartInfo Sell(params string[] arguments)
    {
        Skip.If(OperatingSystem.IsWindows());
        var info = ClawAsAgent(["sell", "--price", "2", .. arguments]);
        (info.Environment["CLAW_HOME"], info.WorkingDirectory) = (Folder.PathOf("home"), Folder.Path);
        foreach (var (name, value) in Variables)
        {
            info.Environment[name] = value;
        }

        return info;
    }

    protected async Task<string> ListingOfAsync(string name) => Assert.Single((await Other.SearchAsync(new() { Tags = name })).Listings).Id;

    protected async Task<InvocationReceipt> CallAsync(string name, string input = "{}", int waitSeconds = 30) =>
        await Other.Capabilities.CallAsync(
            await ListingOfAsync(name),
            new() { Input = JsonElement.Parse(input), WaitSeconds = waitSeconds }
        );

    protected async Task<long> SpentAsync() => 10_000 - (await Other.Wallets.GetAsync(Other.Identity.Did.ToString())).Available;
}
