using Claw.Markets.Server.Auditing;
using Claw.Markets.Server.Storage.Sqlite;

namespace Claw.Markets.Server.Administration;

/// <summary>
/// Copies a SQLite market into a folder that has none. It gets its name only once it is whole, and never changes the source.
/// </summary>
internal static class Backup
{
    public static Task WriteAsync(SqliteDatabase database, string folder) => FillAsync(folder, draft =>
        {
            CopyInto(draft, database);
            return Task.FromResult(true);
        });

    /// <summary>A copy that fails its audit is not kept.</summary>
    public static async Task<AuditReport> RestoreAsync(string backup, string folder, CancellationToken cancellationToken)
    {
        await using var source = new SqliteDatabase(backup);
        source.RefuseStrayLog();
        if (!File.Exists(source.Name))
        {
            throw new MarketSetupException($"There is no backup in {Path.GetFullPath(backup)}. Name the folder that `claw backup` made.");
        }

        AuditReport? report = null;
        await FillAsync(folder, async draft =>
        {
            CopyInto(draft, source);
            await using var copy = new SqliteDatabase(draft);
            await copy.OpenExistingAsync();
            report = await Audit.RunAsync(copy, cancellationToken);
            return report.Fault is null;
        });
        return report! with { Database = report.Fault is null ? SqliteDatabase.PathIn(folder) : source.Name };
    }

    private static void CopyInto(string folder, SqliteDatabase source)
    {
        var path = Path.Combine(folder, SqliteDatabase.FileName);
        PrivateFiles.CreateIfMissing(path);
        source.CopyTo(path);
    }

    private static async Task FillAsync(string folder, Func<string, Task<bool>> fillDraft)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        var path = Path.Combine(folder, SqliteDatabase.FileName);

        // SQLite would apply a log that was left behind to the new copy.
        if (File.Exists(path) || File.Exists(path + "-wal"))
        {
            throw new MarketSetupException($"{folder} already holds a market, and one is never replaced. Name a new folder.");
        }

        var draft = Path.Combine(folder, $"{Guid.NewGuid():N}.partial");
        PrivateFiles.CreateFolder(folder);
        PrivateFiles.CreateFolder(draft);
        try
        {
            if (await fillDraft(draft))
            {
                File.Move(Path.Combine(draft, SqliteDatabase.FileName), path);
                DurableFolder.Flush(folder);
                DurableFolder.Flush(Path.GetDirectoryName(folder) ?? folder);
            }
        }
        finally
        {
            Directory.Delete(draft, recursive: true);
        }
    }
}
