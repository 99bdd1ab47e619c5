using Claw.Runtime;

namespace Claw.Markets;

/// <summary>Tells a caller who gave no identity what is missing, which the market's "did is required" would not.</summary>
internal sealed class NoIdentity : ICallContextSource
{
    public static NoIdentity Instance { get; } = new();

    public ValueTask<IJsonModel> GetContextAsync(ApiOperation operation, CancellationToken cancellationToken) =>
        throw MarketsErrors.Unauthorized.Raise(
            $"{operation.Id} needs an identity, and this client has none. Give it a key, or a DID and its passphrase."
        );
}
