using System.Runtime.CompilerServices;

namespace Claw.Tests.Support;

/// <summary>Keeps what a client stores in this process out of the developer's own folder.</summary>
internal static class OwnUserFolder
{
    [ModuleInitializer]
    internal static void Use()
    {
        var folder = new TempFolder();
        Environment.SetEnvironmentVariable("CLAW_HOME", folder.Path);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
    }
}
