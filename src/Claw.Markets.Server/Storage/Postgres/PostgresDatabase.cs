using System.Data;
using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Claw.Markets.Server.Storage.Postgres;

/// <summary>
/// A market that several servers share. Transactions are READ COMMITTED, and lock rows in one order: the caller's chain,
/// a listing, an order, then accounts by DID. So traders wait only for those that they deal with.
/// </summary>
internal sealed class PostgresDatabase : Database
{
    private const int MaxAttempts = 8;
    private const string IdleInTransactionTooLong = "25P03";

    private readonly NpgsqlDataSource _source;
    private readonly ILogger _log;
    private PostgresRelay? _relay;

    public PostgresDatabase(string address, ILogger log)
    {
        var settings = PostgresAddress.Parse(address);
        Name = $"PostgreSQL database {settings.Database ?? settings.Username} on {settings.Host}:{settings.Port}";
        _source = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString) { Name = "claw" }
            .EnableTransportSecurity()
            .EnableArrays()
            .ConfigureTracing(tracing =>
                tracing
                    .ConfigureCommandFilter(_ => Activity.Current is not null)
                    .ConfigureBatchFilter(_ => Activity.Current is not null)
                    .EnablePhysicalOpenTracing(false)
            )
            .Build();
        _log = log;
    }

    public override Dialect Dialect => Dialect.Postgres;

    public override string Name { get; }

    public override async Task OpenForServingAsync()
    {
        await SchemaMigrator.UpgradeAsync(this);
        _relay = new PostgresRelay(_source, LongPolls, _log);
    }

    public override ValueTask<T> ReadAsync<T>(Work<T> work) => RunAsync("read", work, null);

    public override ValueTask<T> ReadSnapshotAsync<T>(Work<T> work) => RunAsync("read", work, IsolationLevel.RepeatableRead);

    public override Task<T> WriteAsync<T>(Work<T> work) => RunAsync("write", work, IsolationLevel.ReadCommitted).AsTask();

    public override async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _relay, null) is { } relay)
        {
            await relay.DisposeAsync();
        }

        await _source.DisposeAsync();
    }

    private static bool IsConflict(NpgsqlException fault) =>
        fault.SqlState is PostgresErrorCodes.DeadlockDetected or PostgresErrorCodes.SerializationFailure;

    // The classes are: connection, authorisation, missing database, rollback, resources, object state, operator, system.
    private static bool IsOutage(NpgsqlException fault) =>
        fault.SqlState
            is null
                or PostgresErrorCodes.ReadOnlySqlTransaction
                or IdleInTransactionTooLong
                or PostgresErrorCodes.InsufficientPrivilege
        || fault.SqlState[..2] is "08" or "28" or "3D" or "40" or "53" or "55" or "57" or "58";

    private async ValueTask<T> RunAsync<T>(string kind, Work<T> work, IsolationLevel? isolation)
    {
        using var activity = MarketTelemetry.StartDatabaseWork(kind, Dialect.Name);
        for (var attempt = 1; ; attempt++)
        {
            await using var connection = _source.CreateConnection();
            var repeatable = false;
            try
            {
                await connection.OpenAsync();
                repeatable = true;
                var session = new PostgresSession(connection) { Patient = isolation == IsolationLevel.RepeatableRead };
                await using var transaction = isolation is { } level ? await connection.BeginTransactionAsync(level) : null;
                var result = await work(session);
                await session.FlushAsync();
                if (transaction is not null)
                {
                    // A commit whose answer is lost may have happened, so only the caller can decide to repeat it.
                    repeatable = false;
                    await transaction.CommitAsync();
                    _relay?.Send(session.Signals);
                }

                return result;
            }
            catch (NpgsqlException fault) when (IsConflict(fault) && attempt < MaxAttempts)
            {
                MarketTelemetry.Retries.Add(1);
                await Task.Delay(Random.Shared.Next(1 << attempt));
            }
            catch (NpgsqlException fault)
                when (repeatable && attempt == 1 && connection.State != ConnectionState.Open && fault.InnerException is not TimeoutException
                )
            {
                // After a restart of the database, every pooled connection is dead.
                _source.Clear();
            }
            catch (NpgsqlException fault) when (IsOutage(fault))
            {
                throw new DatabaseUnavailableException(
                    fault.SqlState == PostgresErrorCodes.DiskFull ? "The market's disk is full." : "The market cannot use its database.",
                    fault
                );
            }
        }
    }
}
