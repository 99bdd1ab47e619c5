using System.Runtime.InteropServices;

namespace Claw.Markets.Server.Storage.Sqlite;

/// <summary>A file's new name survives a power cut only once its folder is flushed, and .NET cannot open a folder.</summary>
internal static class DurableFolder
{
    private const int ReadOnly = 0;

    public static void Flush(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        var descriptor = Open([.. System.Text.Encoding.UTF8.GetBytes(path), 0], ReadOnly);
        if (descriptor < 0)
        {
            throw new IOException($"Cannot flush {path}: {Marshal.GetLastPInvokeErrorMessage()}");
        }

        using var folder = new Microsoft.Win32.SafeHandles.SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(folder);
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Open(byte[] path, int flags);
}
