using System.CommandLine;
using Claw.Cli.Connection;
using Claw.Core;

namespace Claw.Cli.Envelopes;

internal static class NewKeyCommand
{
    // ClawNet's node refuses a shorter one, and the file should work there too.
    private const int MinPassphraseLength = 12;

    public static Command Build()
    {
        var path = new Argument<string>("KEY.json") { Description = "The key file to make. One that exists is never replaced." };
        var passphraseFile = Passphrase.FileOption();
        return new Command("new-key", "Make a key file that signs and opens envelopes, and print its DID.")
        {
            path,
            passphraseFile,
        }.Running(
            (parsed, _) =>
            {
                var file = parsed.GetRequiredValue(path);
                if (Path.Exists(file))
                {
                    throw new IOException($"{file} already exists, and a key is never replaced. Choose another name.");
                }

                var passphrase = Passphrase.Read(parsed.GetValue(passphraseFile), confirm: true);
                if (passphrase.Length < MinPassphraseLength)
                {
                    throw new ArgumentException($"A passphrase needs {MinPassphraseLength} characters or more.");
                }

                using var key = SigningKey.Create();
                KeyFile.Create(key, passphrase).Save(file);
                Console.WriteLine(key.Did);
                return Task.FromResult(ExitCodes.Success);
            }
        );
    }
}
