namespace Claw.Markets.Server.Storage.Sqlite;

/// <summary>
/// Folds the write-ahead log into the database when it is full. SQLite's automatic checkpoints never wait for readers,
/// so under steady reading the log would grow without end, and every commit would try again.
/// </summary>
internal sealed class SqliteCheckpoints(SqliteSession writer, string path, int patienceMilliseconds)
{
    public const int LogBytes = 32 * 1024 * 1024;

    private const int ReaderWaitMilliseconds = 100;
    private const int PauseMilliseconds = 2000;

    private readonly FileInfo _log = new(path + "-wal");
    private long _notBefore;

    public static string Settings { get; } = $"PRAGMA wal_autocheckpoint = 0; PRAGMA journal_size_limit = {LogBytes};";

    public void RunIfDue()
    {
        _log.Refresh();
        if (_log is { Exists: true, Length: > LogBytes } && Environment.TickCount64 >= _notBefore && !TryRun())
        {
            // A long reader such as an audit is in the way, and writes must not wait for it again and again.
            _notBefore = Environment.TickCount64 + PauseMilliseconds;
        }
    }

    private bool TryRun()
    {
        var blocked = true;
        writer.WaitForLocks(ReaderWaitMilliseconds);
        try
        {
            writer.Scan("PRAGMA wal_checkpoint(RESTART)", row => blocked = row.Number() != 0);
        }
        catch (Exception fault) when (fault is DatabaseUnavailableException or InvalidOperationException)
        {
            // The log still holds every commit. If the disk stays full, the next write reports it.
        }

        writer.WaitForLocks(patienceMilliseconds);
        return !blocked;
    }
}
