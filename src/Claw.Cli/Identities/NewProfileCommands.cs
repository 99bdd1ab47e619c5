using System.CommandLine;
using System.Security.Cryptography;
using System.Text.Json;
using Claw.Cli.Connection;
using Claw.Cli.Output;
using Claw.Cli.Shell;
using Claw.Cli.Trading;
using Claw.Core;
using Claw.Markets;
using Claw.Runtime;

namespace Claw.Cli.Identities;

/// <summary>The two ways to a new profile.</summary>
internal sealed class NewProfileCommands
{
    private readonly ConnectionOptions _options = new();
    private readonly Argument<string> _name = new("NAME") { Description = "What to call the profile." };
    private readonly Option<bool> _remember = new("--remember")
    {
        Description = "Keep the passphrase, and the API key if there is one, in the profile, which only you can read.",
    };

    private delegate Task<Account> Opening(ParseResult parsed, MarketConnection connection, CancellationToken cancellationToken);

    public static Command New()
    {
        var generate = new Option<bool>("--generate")
        {
            Description = "Make a random passphrase and keep it, as for an agent. Back up the profile: it is the only copy.",
        };
        return new NewProfileCommands().Build(
            new("new", "Make an identity and its wallet on a market, and keep it as a profile.") { generate },
            async (parsed, connection, cancellationToken) =>
            {
                var isGenerated = parsed.GetValue(generate);
                if (isGenerated && connection.PassphraseFile is not null)
                {
                    throw new ArgumentException("Give either --generate or --passphrase-file.");
                }

                var passphrase = isGenerated
                    ? RandomNumberGenerator.GetHexString(48, lowercase: true)
                    : Passphrase.Read(connection.PassphraseFile, confirm: true);
                var did = await CallAsync(
                    connection,
                    MarketsCommands.IdentitiesCreate,
                    new CreateIdentityRequest { Passphrase = passphrase },
                    cancellationToken
                );
                return new(did, passphrase) { IsGenerated = isGenerated };
            }
        );
    }

    public static Command Import()
    {
        var keyFile = new Argument<string?>("KEY.json")
        {
            Description = "A ClawNet key file. A market is given the key; for a ClawNet node it stays here.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var did = new Option<string>("--did")
        {
            HelpName = "DID",
            Description = "In place of a key file: an identity that the market holds already. [CLAW_AGENT_DID]",
        };
        return new NewProfileCommands().Build(
            new("import", "Keep an identity that exists as a profile, from its key file or its DID.") { keyFile, did },
            (parsed, connection, cancellationToken) =>
                (parsed.GetValue(keyFile), parsed.GetValue(did)) switch
                {
                    ({ } path, null) => ImportKeyAsync(path, connection, cancellationToken),
                    (null, var given) when (given ?? Variables.Read("CLAW_AGENT_DID")) is { } known => AdoptAsync(
                        Did.Parse(known.Trim()),
                        connection,
                        cancellationToken
                    ),
                    _ => throw new ArgumentException("Give either a key file or --did."),
                }
        );
    }

    private static async Task<Account> ImportKeyAsync(string path, MarketConnection connection, CancellationToken cancellationToken)
    {
        var file = UserFiles.Load(path, KeyFile.Load);
        var passphrase = Passphrase.Read(connection.PassphraseFile);
        file.Unlock(passphrase).Dispose();
        if (connection.IsClawNet)
        {
            return new(file.Did.ToString(), passphrase) { KeyFile = Path.GetFullPath(path) };
        }

        var request = new ImportIdentityRequest { KeyFile = JsonElement.Parse(file.ToJson()), Passphrase = passphrase };
        return new(await CallAsync(connection, MarketsCommands.IdentitiesImport, request, cancellationToken), passphrase);
    }

    private static async Task<Account> AdoptAsync(Did did, MarketConnection connection, CancellationToken cancellationToken)
    {
        var account = new Account(did.ToString(), Passphrase.Read(connection.PassphraseFile));
        if (!connection.IsClawNet)
        {
            // A private read proves the passphrase. A node has none.
            await MarketCalls
                .Connect(connection, new(account.Did, account.Passphrase))
                .Orders.ListAsync(new() { Limit = 1 }, cancellationToken);
        }

        return account;
    }

    private static async Task<string> CallAsync<T>(
        MarketConnection connection,
        FlatOperation operation,
        T request,
        CancellationToken cancellationToken
    )
        where T : IJsonModel<T>
    {
        var arguments = JsonElement.Parse(JsonModel.ToUtf8(request));
        return operation.Check(arguments, out _) is [var fault, ..]
            ? throw new ArgumentException($"The {fault.Pointer.TrimStart('/')} {fault.Detail}.")
            : (await MarketCalls.InvokeAsync(MarketCalls.Connect(connection, null), operation, arguments, cancellationToken))
                .GetProperty("did")
                .ToString();
    }

    private Command Build(Command command, Opening open)
    {
        command.Arguments.Insert(0, _name);
        _options.ForNewProfile.Prepend(_remember).ToList().ForEach(command.Options.Add);
        return command.WithJsonAction(
            async (parsed, asJson, cancellationToken) =>
            {
                var name = parsed.GetRequiredValue(_name);
                var connection = await _options.ResolveAsync(parsed, cancellationToken);
                var profile = await Profiles.AddAsync(name, async () =>
                    ToProfile(name, await open(parsed, connection, cancellationToken), connection, parsed.GetValue(_remember))
                );
                UseIfFirst(name);

                ReplyView.Print(IdentityCommands.Describe(profile), asJson);
                if (!asJson)
                {
                    Terminal.Note(
                        Profiles.CurrentName == name
                            ? $"Commands now act as {name}."
                            : $"To act as {name}, add --profile {name}, or run `claw identity use {name}`."
                    );
                }
            }
        );
    }

    private static void UseIfFirst(string name)
    {
        try
        {
            if (Profiles.CurrentName is null)
            {
                Profiles.Use(name);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The identity exists by now, so it must still be shown.
            Terminal.Note($"The profile is saved, but could not be made the one in use: {error.Message}");
        }
    }

    private static Profile ToProfile(string name, Account account, MarketConnection connection, bool remember)
    {
        var keepsSecrets = remember || account.IsGenerated;

        // What came through /dev/stdin or <(command) cannot be read again.
        var file =
            keepsSecrets || Passphrase.FileInUse(connection.PassphraseFile) is not { } path || IsPipe(path) ? null : Path.GetFullPath(path);
        return new()
        {
            Name = name,
            Url = connection.Url,
            Did = account.Did,
            Dialect = connection.IsClawNet ? ConnectionOptions.ClawNet : ConnectionOptions.Market,
            KeyFile = account.KeyFile,
            PassphraseFile = file,
            Passphrase = keepsSecrets ? account.Passphrase : null,
            ApiKey = keepsSecrets ? connection.ApiKey : null,
        };
    }

    private static bool IsPipe(string path) =>
        path is "/dev/stdin"
        || path.StartsWith("/dev/fd/", StringComparison.Ordinal)
        || path.StartsWith("/proc/", StringComparison.Ordinal);

    private sealed class Account(string did, string passphrase)
    {
        public string Did { get; } = did;

        public string Passphrase { get; } = passphrase;

        public string? KeyFile { get; init; }

        public bool IsGenerated { get; init; }
    }
}
