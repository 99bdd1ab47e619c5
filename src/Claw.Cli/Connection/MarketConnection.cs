using Claw.Markets;
using Claw.Markets.ClawNet;

namespace Claw.Cli.Connection;

/// <summary>
/// Which market to call, and as whom.
/// What only a ClawNet node needs stays in methods of its own, so that its assembly is not loaded otherwise.
/// </summary>
internal sealed class MarketConnection
{
    public required string Url { get; init; }

    public string? Did { get; init; }

    public string? ApiKey { get; init; }

    public string? KeyFile { get; init; }

    public string? PassphraseFile { get; init; }

    public bool IsClawNet { get; set; }

    public Profile? Profile { get; init; }

    public bool IsProfileNamed { get; init; }

    /// <summary>The profile in use, when it is for another address or DID.</summary>
    public Profile? ProfileLeftAside { get; init; }

    public MarketsClient Connect(MarketIdentity? identity)
    {
        // A person or an agent is waiting, and each attempt takes this long again.
        var client = IsClawNet ? ConnectToNode(identity) : new(Url, identity, ApiKey);
        return new(client.Connection.Options with { StallTimeout = TimeSpan.FromSeconds(8) });
    }

    public Task<bool> DetectClawNetAsync(CancellationToken cancellationToken) =>
        ClawNetNode.DetectAsync(new(Url), ApiKey, cancellationToken);

    public string RequireDid() =>
        Did
        ?? throw new ArgumentException(
            ProfileLeftAside is { } other
                ? $"This needs an identity on {Url}, and the profile in use, {other.Name}, is for {other.Url}. "
                    + "Name one with --profile, or make one with `claw identity new NAME`."
                : "This needs an identity. Make one with `claw identity new NAME`, or set CLAW_AGENT_DID and CLAW_PASSPHRASE."
        );

    /// <summary>The identity, with its passphrase asked for if need be.</summary>
    public MarketIdentity RequireIdentity() => new(CheckedDid(), RequirePassphrase());

    public string RequirePassphrase() =>
        KnownPassphrase() ?? Passphrase.Ask($"Passphrase of {Profile?.Name ?? Did ?? "the key file"}", confirm: false);

    /// <summary>
    /// For a command whose standard input is not a person's. Null when no identity is set, or the profile in use keeps no passphrase.
    /// </summary>
    /// <exception cref="ArgumentException">An identity was asked for, and half of it is missing.</exception>
    public MarketIdentity? IdentityWithoutPrompt()
    {
        var passphrase = KnownPassphrase();
        if (passphrase is not null)
        {
            return new(CheckedDid(), passphrase);
        }

        return Did is null || (Profile is not null && !IsProfileNamed)
            ? null
            : throw new ArgumentException(
                $"{Profile?.Name ?? "CLAW_AGENT_DID"} needs its passphrase. Set {Passphrase.Variable}, or give --passphrase-file."
            );
    }

    private string CheckedDid() =>
        Core.Did.TryParse(RequireDid(), out _)
            ? RequireDid()
            : throw new ArgumentException(
                $"{(Profile is null ? "CLAW_AGENT_DID" : $"The did in {Profiles.PathOf(Profile.Name)}")} is not a DID. "
                    + "A DID is did:claw:z followed by a key in base58."
            );

    private string? KnownPassphrase() =>
        (IsProfileNamed && PassphraseFile is null ? Profile!.ReadPassphrase() : null)
        ?? Passphrase.WithoutPrompt(PassphraseFile)
        ?? Profile?.ReadPassphrase();

    private MarketsClient ConnectToNode(MarketIdentity? identity) =>
        ClawNetNode.Connect(new(Url), identity, ApiKey, new() { KeyFile = KeyFile });
}
