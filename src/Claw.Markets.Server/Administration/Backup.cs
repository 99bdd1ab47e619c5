using Claw.Markets.Server.Storage.Sqlite;

namespace Claw.Markets.Server.Administration;

internal static class Backup
{
    /// <summary>The copy gets its name only once it is whole, so a broken backup is never taken for a market.</summary>
    public static void Write(SqliteDatabase database, string folder)
    {
        var path = Path.GetFullPath(Path.Combine(folder, SqliteDatabase.FileName));

        // SQLite would apply a log that was left behind to the new copy.
        if (File.Exists(path) || File.Exists(path + "-wal"))
        {
            throw new MarketSetupException($"{Path.GetFullPath(folder)} already holds a market. Back up into a new folder.");
        }

        var partial = $"{path}.{Guid.NewGuid():N}.partial";
        PrivateFiles.CreateFolder(folder);
        PrivateFiles.CreateIfMissing(partial);
        try
        {
            database.CopyTo(partial);
            File.Move(partial, path);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
