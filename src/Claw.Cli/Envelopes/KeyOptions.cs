using System.CommandLine;
using System.Text;
using Claw.Core;

namespace Claw.Cli.Envelopes;

/// <summary>A key file and its passphrase, which is never an argument.</summary>
internal sealed class KeyOptions(string purpose)
{
    public Option<string> Key { get; } = new("--key") { Description = purpose, HelpName = "KEY.json" };

    public Option<string> PassphraseFile { get; } = new("--passphrase-file")
    {
        Description = "A file whose first line is the key's passphrase. Without it: CLAW_PASSPHRASE, or a hidden prompt.",
        HelpName = "FILE",
    };

    public SigningKey? Unlock(ParseResult parsed) =>
        parsed.GetValue(Key) is { } path ? EnvelopeCommands.Load(path, KeyFile.Load).Unlock(ReadPassphrase(parsed, confirm: false)) : null;

    public string ReadPassphrase(ParseResult parsed, bool confirm)
    {
        if (parsed.GetValue(PassphraseFile) is { } path)
        {
            return File.ReadLines(EnvelopeCommands.Existing(path)).FirstOrDefault() ?? "";
        }

        if (Environment.GetEnvironmentVariable("CLAW_PASSPHRASE") is { Length: > 0 } fromEnvironment)
        {
            return fromEnvironment;
        }

        if (Console.IsInputRedirected)
        {
            throw new ArgumentException("The key needs its passphrase. Set CLAW_PASSPHRASE, give --passphrase-file, or run this in a terminal.");
        }

        var passphrase = Prompt("Passphrase: ");
        return !confirm || Prompt("Again: ") == passphrase ? passphrase : throw new ArgumentException("The two passphrases differ.");
    }

    private static string Prompt(string label)
    {
        Console.Error.Write(label);
        var typed = new StringBuilder();
        while (Console.ReadKey(intercept: true) is { Key: not ConsoleKey.Enter } key)
        {
            if (key.Key == ConsoleKey.Backspace)
            {
                typed.Length = Math.Max(0, typed.Length - 1);
            }
            else if (!char.IsControl(key.KeyChar))
            {
                typed.Append(key.KeyChar);
            }
        }

        Console.Error.WriteLine();
        return typed.ToString();
    }
}
