using System.CommandLine;
using System.Security.Cryptography;
using Claw.Core;

namespace Claw.Cli.Envelopes;

internal static class EnvelopeCommands
{
    public static void AddTo(Command root) => root.Subcommands.Add(new Command("envelope", "Hash, make, check and open delivery envelopes. Needs no market.")
    {
        HashCommand.Build(),
        CreateCommand.Build(),
        VerifyCommand.Build(),
        OpenCommand.Build(),
        NewKeyCommand.Build(),
    });

    /// <summary>Runs a command so that bad input ends in one line and an exit code.</summary>
    public static Command Running(this Command command, Func<ParseResult, CancellationToken, Task<int>> action)
    {
        command.SetAction(async (parsed, cancellationToken) =>
        {
            try
            {
                return await action(parsed, cancellationToken);
            }
            catch (Exception error) when (error is EnvelopeException or CryptographicException or FormatException or IOException or UnauthorizedAccessException or ArgumentException)
            {
                await Console.Error.WriteLineAsync(Printable(error.Message));
                return error is EnvelopeException or CryptographicException ? ExitCodes.Refused : ExitCodes.Unusable;
            }
        });
        return command;
    }

    /// <summary>Names the file in a parser's complaint, since a command may read several.</summary>
    public static T Load<T>(string path, Func<string, T> load)
    {
        try
        {
            return load(Existing(path));
        }
        catch (FormatException error)
        {
            throw new FormatException($"{path}: {error.Message}", error);
        }
    }

    public static string Existing(string path) =>
        File.Exists(path) ? path : throw new FileNotFoundException(Directory.Exists(path) ? $"{path} is a folder. Name a file." : $"There is no file {path}.");

    /// <summary>Refuses before any work is done, so that a command never stops between two outputs.</summary>
    public static void RequireFree(string? path, bool force)
    {
        if (!force && Path.Exists(path))
        {
            throw new IOException($"{path} already exists. Choose another name, or add --force to replace it.");
        }
    }

    public static Option<bool> ForceOption() => new("--force") { Description = "Replace output files that exist." };

    /// <summary>An envelope's text is a stranger's, and must not steer the terminal.</summary>
    public static string Printable(string? text) =>
        string.Concat((text ?? "").Select(letter => char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') ? '\uFFFD' : letter));
}
