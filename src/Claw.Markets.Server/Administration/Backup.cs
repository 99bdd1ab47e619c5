using Claw.Markets.Server.Auditing;
using Claw.Markets.Server.Blobs;
using Claw.Markets.Server.Storage.Sqlite;
using Claw.Markets.Server.Uploads;

namespace Claw.Markets.Server.Administration;

/// <summary>
/// Copies a SQLite market into a folder that has none. It gets its name only once it is whole, and never changes the source.
/// </summary>
internal static class Backup
{
    public static Task WriteAsync(SqliteDatabase database, BlobStore blobs, string folder) => FillAsync(folder, async draft =>
        {
            CopyInto(draft, database);
            await using var copy = new SqliteDatabase(draft);
            await copy.OpenExistingAsync();
            using var target = BlobStore.In(draft);
            var missing = await ContentCopy.RunAsync(copy, blobs, target, CancellationToken.None);
            return missing == 0
                ? true
                : throw new MarketSetupException(
                    $"{missing} parts of delivered content are not in {blobs.Name}, so no backup was made. Check --content-store, and run `claw audit`."
                );
        });

    /// <summary>A copy that fails its audit is not kept.</summary>
    public static async Task<AuditReport> RestoreAsync(
        string backup,
        string folder,
        string? contentStore,
        CancellationToken cancellationToken
    )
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
            using var saved = BlobStore.In(backup);
            using var target = BlobStore.For(new() { DataFolder = draft, ContentStore = contentStore });
            await ContentCopy.RunAsync(copy, saved, target, cancellationToken);
            report = await Audit.RunAsync(copy, target, cancellationToken);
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

    // An earlier try may have been cut off between the content and the database.
    private static void MoveContent(string from, string to)
    {
        foreach (var upload in Directory.Exists(from) ? Directory.GetDirectories(from) : [])
        {
            PrivateFiles.CreateFolder(to);
            var target = Path.Combine(to, Path.GetFileName(upload));
            if (Directory.Exists(target))
            {
                Directory.Delete(target, recursive: true);
            }

            Directory.Move(upload, target);
            DurableFolder.Flush(to);
        }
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
                MoveContent(Path.Combine(draft, BlobStore.FolderName), Path.Combine(folder, BlobStore.FolderName));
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
