using System.Collections.Concurrent;
using System.Net;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Claw.Core;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Identities;

/// <summary>
/// Checks passphrases, and keeps the keys of those who are trading unlocked, so that Argon2 runs once and not on every call.
/// </summary>
internal sealed class PassphraseAuthenticator(Database database, KeyDerivationQueue derivations, GuessThrottle throttle, TimeProvider clock)
    : IAuthenticator,
        IDisposable
{
    private const int MaxUnlocked = 10_000;

    private static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan LongestCall = TimeSpan.FromMinutes(2);

    private readonly byte[] _proofKey = RandomNumberGenerator.GetBytes(32);
    private readonly ConcurrentDictionary<string, UnlockedIdentity> _unlocked = [];
    private readonly ConcurrentDictionary<(string Did, string Proof), Lazy<Task<UnlockedIdentity?>>> _checking = [];

    public ValueTask<Signer> AuthenticateAsync(ServerCall call, MarketsContext context) =>
        AuthenticateAsync(context.Did ?? "", context.Passphrase ?? "", CallerAddress.Of(call));

    public async ValueTask<Signer> AuthenticateAsync(string did, string passphrase, IPAddress from)
    {
        if (!_unlocked.TryGetValue(did, out var known))
        {
            did = Dids.Normalize(did);
            _unlocked.TryGetValue(did, out known);
        }

        // While guesses are throttled, only addresses that knew the passphrase before get through.
        // Otherwise a guesser could tell the right one from the 429s.
        var proof = ProofOf(passphrase);
        if (known is not null && known.IsProvedBy(proof) && (known.HasCalledFrom(from) || !throttle.IsBlocking(did)))
        {
            return known.Touch(from, clock.GetTimestamp());
        }

        // Calls that arrive together with one passphrase share one check.
        var guess = (Did: did, Proof: Convert.ToHexString(proof));
        var check = _checking.GetOrAdd(guess, _ => new(() => CheckAsync(did, passphrase, proof, from)));
        try
        {
            return (await check.Value)?.Touch(from, clock.GetTimestamp())
                ?? throw new ProblemException(MarketsErrors.Unauthorized, "The DID is unknown here, or the passphrase is wrong.");
        }
        finally
        {
            _checking.TryRemove(new(guess, check));
        }
    }

    /// <summary>Takes over a key whose passphrase has just been proved.</summary>
    public UnlockedIdentity Keep(SigningKey key, string passphrase, IPAddress from)
    {
        var signer = new UnlockedIdentity(key, ProofOf(passphrase)).Touch(from, clock.GetTimestamp());
        var kept = _unlocked.GetOrAdd(signer.Did, signer);
        if (kept != signer)
        {
            key.Dispose();
        }

        return kept;
    }

    /// <summary>Locks the keys that nobody has used for a while, and the least used ones when there are too many.</summary>
    public void LockIdle()
    {
        throttle.ForgetOld();
        var excess = _unlocked.Count - MaxUnlocked;
        var signers = _unlocked.Select(entry => entry.Value);
        var toLock = excess > 0 ? signers.OrderBy(signer => signer.LastUsed).Take(excess) : signers.Where(IsIdle);
        foreach (var signer in toLock)
        {
            if (_unlocked.TryRemove(new(signer.Did, signer)))
            {
                _ = DisposeAfterRunningCallsAsync(signer.Key);
            }
        }
    }

    public void Dispose()
    {
        foreach (var signer in _unlocked.Values)
        {
            signer.Key.Dispose();
        }
    }

    private static async Task DisposeAfterRunningCallsAsync(SigningKey key)
    {
        await Task.Delay(LongestCall);
        key.Dispose();
    }

    private bool IsIdle(UnlockedIdentity signer) => clock.GetElapsedTime(signer.LastUsed) > IdleLimit;

    private byte[] ProofOf(string passphrase) => HMACSHA256.HashData(_proofKey, MemoryMarshal.AsBytes(passphrase.AsSpan()));

    private async Task<UnlockedIdentity?> CheckAsync(string did, string passphrase, byte[] proof, IPAddress from)
    {
        var proofText = Convert.ToHexString(proof);
        if (throttle.KnowsAsWrong(did, proofText))
        {
            return null;
        }

        var keyFile = await database.ReadAsync(db => IdentityStore.FindKeyFileAsync(db, did));
        if (keyFile is null)
        {
            return null;
        }

        throttle.Charge(did);

        UnlockedIdentity? signer;
        if (_unlocked.TryGetValue(did, out var known))
        {
            // An identity has one passphrase, so an unlocked key settles the matter without Argon2.
            signer = known.IsProvedBy(proof) ? known : null;
        }
        else
        {
            signer = await derivations.RunAsync(() =>
                KeyFile.Parse(keyFile).TryUnlock(passphrase, out var key) ? Keep(key, passphrase, from) : null
            );
        }
        if (signer is null)
        {
            throttle.RememberWrong(did, proofText);
        }
        else
        {
            throttle.Refund(did);
        }

        return signer;
    }
}
