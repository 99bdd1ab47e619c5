using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Hosting;

/// <summary>Learns whether a write would work, by making one. Anyone may ask, so those who ask together share it.</summary>
internal sealed class ReadinessProbe(Database database, MarketClock clock)
{
    private readonly Lock _starting = new();
    private Task<bool>? _running;

    public Task<bool> RunAsync()
    {
        lock (_starting)
        {
            if (_running is not { IsCompleted: false })
            {
                _running = Task.Run(ProbeAsync);
            }

            return _running;
        }
    }

    private async Task<bool> ProbeAsync()
    {
        try
        {
            await clock.CatchUpAsync();
            await HeartbeatStore.ProbeAsync(database);
            return await database.ReadAsync(db => db.NumberAsync("SELECT MAX(version) FROM market_format")) == SchemaMigrator.Format;
        }
        catch (DatabaseUnavailableException)
        {
            return false;
        }
    }
}
