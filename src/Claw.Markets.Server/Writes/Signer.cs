using Claw.Core;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Writes;

/// <summary>Proves who makes a call, or refuses it.</summary>
internal interface IAuthenticator
{
    ValueTask<Signer> AuthenticateAsync(ServerCall call, MarketsContext context);
}

/// <summary>A caller who is proved, and whose key signs its events.</summary>
internal abstract class Signer(SigningKey key)
{
    public string Did { get; } = key.Did.ToString();

    public SigningKey Key => key;

    /// <summary>Where this process last saw the identity's chain end. It is a guess, which the transaction checks.</summary>
    public ChainEnd LikelyEnd { get; set; } = ChainEnd.Start;
}
