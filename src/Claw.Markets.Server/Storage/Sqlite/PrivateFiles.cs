namespace Claw.Markets.Server.Storage.Sqlite;

/// <summary>Makes folders and files for their owner alone, because a market holds encrypted keys and private deliveries.</summary>
internal static class PrivateFiles
{
    private const UnixFileMode ReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static void CreateFolder(string path) => Explain(path, () =>
        {
            if (OperatingSystem.IsWindows())
            {
                Directory.CreateDirectory(path);
            }
            else
            {
                Directory.CreateDirectory(path, ReadWrite | UnixFileMode.UserExecute);
            }
        });

    public static void CreateIfMissing(string path) => Explain(path, () =>
        {
            if (!File.Exists(path))
            {
                var options = new FileStreamOptions
                {
                    Mode = FileMode.OpenOrCreate,
                    Access = FileAccess.Write,
                    Share = FileShare.ReadWrite,
                };
                if (!OperatingSystem.IsWindows())
                {
                    options.UnixCreateMode = ReadWrite;
                }

                new FileStream(path, options).Dispose();
            }
        });

    private static void Explain(string path, Action create)
    {
        try
        {
            create();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new MarketSetupException($"Cannot create {path}: {fault.Message} Choose a folder that this user can write to.", fault);
        }
    }
}
