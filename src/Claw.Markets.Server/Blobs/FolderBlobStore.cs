using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Storage.Sqlite;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Blobs;

/// <summary>A folder for each group, and a file for each blob.</summary>
internal sealed class FolderBlobStore(string folder) : BlobStore
{
    private const long MiB = 1024 * 1024;
    private const string DraftEnding = ".partial";

    private readonly string _root = Path.GetFullPath(folder);
    private long _beingWritten;

    public override string Name => _root;

    public override bool HasRoomFor(long bytes) =>
        Guarded(() =>
        {
            var existing = _root;
            while (!Directory.Exists(existing))
            {
                existing = Path.GetDirectoryName(existing) ?? throw new DirectoryNotFoundException(_root);
            }

            var disk = new DriveInfo(existing);
            var forTheDatabase = Math.Clamp(disk.TotalSize / 10, 8 * MiB, 512 * MiB);
            return disk.AvailableFreeSpace - Interlocked.Read(ref _beingWritten) - bytes >= forTheDatabase;
        });

    // Flushing blocks, and must not take one of the few threads that answer calls.
    public override Task PutAsync(string group, string name, ArraySegment<byte> bytes, CancellationToken cancellationToken) =>
        Task.Factory.StartNew(
            () => Guarded(() => Write(group, name, bytes)),
            cancellationToken,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );

    public override Task<Stream?> OpenAsync(string group, string name, CancellationToken cancellationToken) =>
        Task.FromResult(
            Guarded<Stream?>(() =>
            {
                try
                {
                    return new FileStream(
                        Path.Combine(_root, group, name),
                        FileMode.Open,
                        FileAccess.Read,
                        FileShare.Read | FileShare.Delete,
                        bufferSize: 0
                    );
                }
                catch (IOException missing) when (missing is FileNotFoundException or DirectoryNotFoundException)
                {
                    return null;
                }
            })
        );

    public override Task<HashSet<string>> ListAsync(string group, CancellationToken cancellationToken) =>
        Task.FromResult(
            Guarded(() =>
            {
                var files = new DirectoryInfo(Path.Combine(_root, group)) is { Exists: true } found ? found.GetFiles() : [];
                return files.Select(file => file.Name).Where(name => !name.EndsWith(DraftEnding, StringComparison.Ordinal)).ToHashSet();
            })
        );

    public override Task DeleteAsync(string group, CancellationToken cancellationToken) =>
        Task.FromResult(
            Guarded(() =>
            {
                if (new DirectoryInfo(Path.Combine(_root, group)) is { Exists: true } found)
                {
                    found.Delete(recursive: true);
                }

                return true;
            })
        );

    private static T Guarded<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or MarketSetupException)
        {
            throw Unavailable(fault);
        }
    }

    private bool Write(string group, string name, ArraySegment<byte> bytes)
    {
        var folder = Path.Combine(_root, group);
        var draft = Path.Combine(folder, Guid.NewGuid().ToString("N") + DraftEnding);
        if (!Directory.Exists(folder))
        {
            PrivateFiles.CreateFolder(_root);
            PrivateFiles.CreateFolder(folder);
            DurableFolder.Flush(_root);
            DurableFolder.Flush(Path.GetDirectoryName(_root) ?? _root);
        }

        Interlocked.Add(ref _beingWritten, bytes.Count);
        try
        {
            using (var file = File.OpenHandle(draft, FileMode.CreateNew, FileAccess.Write))
            {
                RandomAccess.Write(file, bytes, 0);
                RandomAccess.FlushToDisk(file);
            }

            File.Move(draft, Path.Combine(folder, name), overwrite: true);
            DurableFolder.Flush(folder);
            return true;
        }
        finally
        {
            Interlocked.Add(ref _beingWritten, -bytes.Count);
            File.Delete(draft);
        }
    }
}
