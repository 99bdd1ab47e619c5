using Claw.Markets.Server.Handlers;
using Claw.Markets.Server.Identities;
using Claw.Markets.Server.Rules;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Claw.Markets.Server.Hosting;

/// <summary>Puts the parts of one market together, and opens and closes them with the application.</summary>
internal sealed class Market : IHostedLifecycleService, IAsyncDisposable
{
    private const int MaxBodyBytes = 2 * 1024 * 1024;
    private const int MaxDepth = 32;

    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(1);

    private readonly MarketOptions _options;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly Arbiters _arbiters;
    private readonly Escrow _escrow;
    private readonly LeaseRules _leases;
    private readonly DisputeRules _disputes;
    private readonly Gate _gate;
    private readonly CancellationTokenSource _stopping = new();
    private Task _sweeping = Task.CompletedTask;
    private int _disposed;

    public Market(MarketOptions options, TimeProvider clock, ILogger log)
    {
        options.Validate();
        (_options, _clock, _log) = (options, clock, log);
        _gate = new(options, log);
        _arbiters = new(options);
        _escrow = new(options, _arbiters);
        _leases = new(options, _escrow);
        _disputes = new(_escrow, _arbiters);
        Database = Database.For(options, log);
        Keys = new(Database, Workshop, new GuessThrottle(clock, log), clock);
        Registry = new(Database, Keys, Workshop, options, clock);
        Timers = new(Database, _escrow, _leases, _disputes, clock, log);
    }

    public Database Database { get; }

    public KeyWorkshop Workshop { get; } = new();

    public KeyRing Keys { get; }

    public Registry Registry { get; }

    public Timers Timers { get; }

    public IEndpointConventionBuilder Map(IEndpointRouteBuilder endpoints)
    {
        var desk = new Desk(Database, Keys, _clock, _log);
        var catalogue = new Catalogue(desk);
        var fulfilment = new Fulfilment(desk, _escrow, _clock);
        var accounts = new AccountsHandler(desk, Database);
        return endpoints.MapMarketsApi(
            markets: catalogue,
            listings: catalogue,
            info: new InfoHandler(desk, catalogue, fulfilment, _escrow),
            tasks: new TasksHandler(desk, catalogue, fulfilment, _escrow),
            capabilities: new CapabilitiesHandler(desk, catalogue, _escrow, _leases, new Switchboard(Database, _clock), _options),
            disputes: new DisputesHandler(desk, _escrow, _disputes, _arbiters),
            orders: new OrdersHandler(desk, _escrow),
            inbox: accounts,
            wallets: accounts,
            nonces: accounts,
            identities: new IdentitiesHandler(Registry, Keys, Workshop),
            options: new StubOptions { MaxBodyBytes = MaxBodyBytes, MaxDepth = MaxDepth, Authorize = _gate.AdmitAsync, MapException = _gate.Explain });
    }

    /// <summary>Whether this server should be sent calls: it is not stopping, and its database answers.</summary>
    public async ValueTask<bool> IsReadyAsync()
    {
        try
        {
            return !_stopping.IsCancellationRequested && await Database.ReadAsync(db => db.NumberAsync("SELECT MAX(version) FROM market_format")) == Schema.Format;
        }
        catch (DatabaseUnavailableException)
        {
            return false;
        }
    }

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        await Database.OpenForServingAsync();
        _log.Opened(Database.Name);
    }

    public async Task StartedAsync(CancellationToken cancellationToken)
    {
        _sweeping = Task.Run(SweepAsync, CancellationToken.None);
        foreach (var did in _arbiters.All)
        {
            if (await Database.ReadAsync(db => db.NumberAsync("SELECT COUNT(*) FROM accounts WHERE did = $1", did)) == 0)
            {
                _log.UnknownArbiter(did);
            }
        }
    }

    // This runs before the web server waits for running calls, so long polls do not hold it up.
    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        Database.Wakeups.Drain();
        await _stopping.CancelAsync();
        await _sweeping.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        // The container disposes this once as a service and once as a hosted service.
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            await StoppingAsync(CancellationToken.None);
            await Database.DisposeAsync();
            Keys.Dispose();
            Workshop.Dispose();
            _gate.Dispose();
            _stopping.Dispose();
        }
    }

    // The interval is real time, so that a market on a test's clock notices a jump too.
    private async Task SweepAsync()
    {
        using var ticks = new PeriodicTimer(SweepInterval);
        do
        {
            try
            {
                Keys.LockIdle();
                await Timers.RunAsync(_stopping.Token);
            }
            catch (Exception fault) when (fault is not OperationCanceledException)
            {
                if (_gate.Explain(fault) is null)
                {
                    _log.TimerFailed("the market", fault);
                }
            }
        }
        while (await ticks.WaitForNextTickAsync(_stopping.Token));
    }
}
