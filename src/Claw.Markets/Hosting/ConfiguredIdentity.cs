using Claw.Core;
using Microsoft.Extensions.Options;

namespace Claw.Markets;

/// <summary>The identity that the options name, made once, since opening a key file is slow.</summary>
internal sealed class ConfiguredIdentity(IOptions<MarketsClientOptions> options)
{
    public MarketIdentity? Value { get; } = Open(options.Value);

    private static MarketIdentity? Open(MarketsClientOptions options)
    {
        if (string.IsNullOrEmpty(options.KeyFile))
        {
            return string.IsNullOrEmpty(options.Did) ? null : new(options.Did, options.Passphrase!);
        }

        var identity = MarketIdentity.FromKeyFile(options.KeyFile, options.Passphrase);
        return string.IsNullOrEmpty(options.Did) || Did.Parse(options.Did) == identity.Did
            ? identity
            : throw new InvalidOperationException($"KeyFile holds the key of {identity.Did}, and Did names another. Leave Did out.");
    }
}
