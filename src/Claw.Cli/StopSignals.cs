using System.Runtime.InteropServices;

namespace Claw.Cli;

/// <summary>Makes a closed terminal, which sends SIGHUP, as clean a stop as Ctrl+C.</summary>
internal sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource _stopping;
    private readonly PosixSignalRegistration _hangUp;

    public StopSignals(CancellationToken interrupted)
    {
        _stopping = CancellationTokenSource.CreateLinkedTokenSource(interrupted);
        _hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            _stopping.Cancel();
        });
    }

    public CancellationToken Token => _stopping.Token;

    public void Dispose()
    {
        _hangUp.Dispose();
        _stopping.Dispose();
    }
}
