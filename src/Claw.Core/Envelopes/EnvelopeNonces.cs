using System.Security.Cryptography;

namespace Claw.Core;

/// <summary>
/// Random nonces, drawn in batches: one call to the system's generator costs an eighth of a signature.
/// Nonces are public, so holding them is safe.
/// </summary>
internal static class EnvelopeNonces
{
    private const int NonceSize = 32;
    private const int BatchSize = 32;

    [ThreadStatic]
    private static ReadOnlyMemory<byte> _unused;

    public static string Next()
    {
        var batch = _unused.IsEmpty ? RandomNumberGenerator.GetBytes(NonceSize * BatchSize) : _unused;
        _unused = batch[NonceSize..];
        return Convert.ToHexStringLower(batch.Span[..NonceSize]);
    }
}
