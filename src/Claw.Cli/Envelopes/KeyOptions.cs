using System.CommandLine;
using Claw.Cli.Connection;
using Claw.Core;

namespace Claw.Cli.Envelopes;

/// <summary>A key file and its passphrase, which is never an argument.</summary>
internal sealed class KeyOptions(string purpose)
{
    public Option<string> Key { get; } = new("--key") { Description = purpose, HelpName = "KEY.json" };

    public Option<string> PassphraseFile { get; } = Passphrase.FileOption();

    public SigningKey? Unlock(ParseResult parsed) =>
        parsed.GetValue(Key) is { } path
            ? OwnKeys.Open(UserFiles.Load(path, KeyFile.Load), () => Passphrase.Read(parsed.GetValue(PassphraseFile)))
            : null;
}
