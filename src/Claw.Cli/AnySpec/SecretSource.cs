using Claw.Cli.Connection;

namespace Claw.Cli.AnySpec;

/// <summary>Where a credential is kept: in a variable, or in a file that is read for each call, so that it can be renewed.</summary>
internal sealed record SecretSource(string? Variable, string? File)
{
    private const int LongestFile = 64 << 10;

    /// <summary>The variable of this name or, with _FILE after it, the one that names a file; null when neither is set.</summary>
    public static SecretSource? FromVariable(string name)
    {
        if (Variables.Read(name) is not null)
        {
            return new(name, null);
        }

        return Variables.Read(name + "_FILE") is { } path ? new(null, path) : null;
    }

    /// <summary>The text after the = of --auth.</summary>
    public static SecretSource Parse(string text) => text is ['@', .. var path] ? new(null, path) : new(text, null);

    /// <summary>As --auth takes it, from any working folder.</summary>
    public override string ToString() => Variable ?? "@" + Path.GetFullPath(File!);

    /// <param name="what">What the secret is for. A wrong source is not repeated, since it may be the secret itself.</param>
    public string Read(string what)
    {
        if (Variable is not null)
        {
            return Variables.Read(Variable)?.Trim()
                ?? throw new ArgumentException(
                    $"The variable for {what} is not set. After the = of --auth comes a variable's name or @FILE, never the secret itself."
                );
        }

        using var reader = new StreamReader(UserFiles.Existing(File!));
        var text = new char[LongestFile];
        return new string(text, 0, reader.ReadBlock(text)).Trim() is { Length: > 0 and < LongestFile } secret && !secret.Contains('\n')
            ? secret
            : throw new FormatException($"{File} must hold the credential for {what} on one line, and nothing else.");
    }
}
