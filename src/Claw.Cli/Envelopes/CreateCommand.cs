using System.CommandLine;
using System.Text;
using Claw.Core;

namespace Claw.Cli.Envelopes;

internal sealed class CreateCommand
{
    private readonly Argument<string?> _content = new("FILE")
    {
        Description = "The content. Left out for a composite.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly KeyOptions _keys = new("The producer's key file. Without it the envelope is unsigned, for a market to complete.");
    private readonly Option<string> _context = new("--context")
    {
        Description = "The order or lease that it is for. Goes with --key.",
        HelpName = "ID",
    };
    private readonly Option<string[]> _recipients = new("--to")
    {
        Description = "Encrypt for this DID. Repeat it for several.",
        HelpName = "DID",
    };
    private readonly Option<string> _uri = new("--uri")
    {
        Description = "Where you will store the content. Without it, up to 750 KB goes inline.",
        HelpName = "URI",
    };
    private readonly Option<string> _ciphertext = new("--ciphertext")
    {
        Description = "With --to and --uri: where to write the encrypted bytes for you to store.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _parts = new("--part")
    {
        Description = "Bundle this signed envelope into a composite. Repeat it, in order.",
        HelpName = "ENVELOPE.json",
    };
    private readonly Option<string> _name = new("--name") { Description = "A name for people. Default: the file's name." };
    private readonly Option<string> _type = new("--type")
    {
        Description = "text, data, document, code, model, binary, stream or interactive. Default: by the file's extension.",
    };
    private readonly Option<string> _format = new("--format") { Description = "The MIME type. Default: by the file's extension." };
    private readonly Option<string> _description = new("--description") { Description = "More about it." };
    private readonly Option<string> _schema = new("--schema-ref")
    {
        Description = "The URI of a JSON Schema that the content follows.",
        HelpName = "URI",
    };
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "Where to write the envelope. Default: standard output.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _force = EnvelopeCommands.ForceOption();

    public static Command Build()
    {
        var self = new CreateCommand();
        return new Command(
            "create",
            "Make an envelope for a file. Example: "
                + "claw envelope create report.pdf --key me.json --context ORDER --to BUYER_DID -o envelope.json"
        )
        {
            self._content,
            self._keys.Key,
            self._keys.PassphraseFile,
            self._context,
            self._recipients,
            self._uri,
            self._ciphertext,
            self._parts,
            self._name,
            self._type,
            self._format,
            self._description,
            self._schema,
            self._output,
            self._force,
        }.Running(self.RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        if (FindMisuse(parsed) is { } misuse)
        {
            throw new ArgumentException(misuse);
        }

        var (output, ciphertext, force) = (parsed.GetValue(_output), parsed.GetValue(_ciphertext), parsed.GetValue(_force));
        UserFiles.RequireFree(output, force);
        UserFiles.RequireFree(ciphertext, force);
        using var key = _keys.Unlock(parsed);
        var (envelope, sealedContent) = await WrapAsync(parsed, cancellationToken);
        envelope = key is null ? envelope : envelope.Sign(key, parsed.GetValue(_context)!);
        if (ciphertext is not null)
        {
            await File.WriteAllBytesAsync(ciphertext, sealedContent!.Ciphertext, cancellationToken);
        }

        if (output is null)
        {
            // Bytes, because the console's code page would change the text that was signed.
            await using var standardOutput = Console.OpenStandardOutput();
            await standardOutput.WriteAsync(Encoding.UTF8.GetBytes(envelope.ToJson() + "\n"), cancellationToken);
        }
        else
        {
            envelope.Save(output, force);
            Console.WriteLine(
                key is null
                    ? $"Wrote {output}, unsigned. A market signs it when you deliver it."
                    : $"Wrote {output}, with the digest {envelope.Digest}"
            );
        }

        return ExitCodes.Success;
    }

    private string? FindMisuse(ParseResult parsed)
    {
        bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

        string?[] files = [parsed.GetValue(_content), parsed.GetValue(_keys.Key), parsed.GetValue(_output), parsed.GetValue(_ciphertext)];
        if (parsed.GetValue(_content) is null != Has(_parts))
        {
            return "Give a content file, or --part for each part of a composite, but not both.";
        }

        if (Has(_parts) && (Has(_recipients) || Has(_uri) || Has(_type)))
        {
            return "A composite takes no --to, --uri or --type. Give them when you make its parts.";
        }

        if (Has(_keys.Key) != Has(_context))
        {
            return "--key and --context go together: a signature is for one order or lease.";
        }

        if (Has(_ciphertext) != (Has(_recipients) && Has(_uri)))
        {
            return "--ciphertext FILE is needed exactly when --to and --uri are both given: it receives the bytes to store at the URI.";
        }

        if (files.OfType<string>().CountBy(Path.GetFullPath).Any(file => file.Value > 1))
        {
            return "The content, the key and each output must be different files.";
        }

        return null;
    }

    private async Task<(Envelope, SealedContent?)> WrapAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        if (parsed.GetValue(_content) is not { } path)
        {
            var parts = parsed.GetValue(_parts)!.Select(part => UserFiles.Load(part, Envelope.Load));
            return (Label(new() { Name = "bundle" }, parsed).Composite([.. parts]), null);
        }

        var draft = Label(EnvelopeDraft.ForFile(UserFiles.Existing(path)), parsed);
        var uri = parsed.GetValue(_uri);
        if (uri is null && new FileInfo(path).Length > InlineTransport.MaxBytes)
        {
            throw new EnvelopeException($"{path} is larger than the 750 KB that fit inline. Store it elsewhere, and say where with --uri.");
        }

        if (parsed.GetValue(_recipients) is not { Length: > 0 } recipients)
        {
            return (
                uri is null
                    ? draft.Inline(await File.ReadAllBytesAsync(path, cancellationToken))
                    : draft.Describe(await HashCommand.HashAsync(path, cancellationToken), new ExternalTransport(uri)),
                null
            );
        }

        await using var file = File.OpenRead(path);
        using var progress = new ProgressLine(path);
        var content = await SealedContent.CreateAsync(file, [.. recipients.Select(Did.Parse)], progress, cancellationToken);
        return (uri is null ? draft.Inline(content) : draft.External(content, uri), content);
    }

    private EnvelopeDraft Label(EnvelopeDraft draft, ParseResult parsed) =>
        draft with
        {
            Name = parsed.GetValue(_name) ?? draft.Name,
            Format = parsed.GetValue(_format) ?? draft.Format,
            Description = parsed.GetValue(_description),
            Schema = parsed.GetValue(_schema) is { } reference ? new(reference) : null,
            Type = parsed.GetValue(_type) is { } type
                ? DeliverableTypes.FromName(type)
                    ?? throw new ArgumentException($"--type must be one of {_type.Description!.Split('.')[0]}.")
                : draft.Type,
        };
}
