using System.CommandLine;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using Claw.Cli.Connection;
using Claw.Cli.Output;
using Claw.Cli.Shell;
using Claw.Core;
using Claw.Markets;

namespace Claw.Cli.Trading;

internal static class ReceiveCommand
{
    public static Command Build()
    {
        var order = new Argument<string>("ORDER_ID") { Description = "An order of yours that has been delivered." };
        var output = new Option<string>("--output", "-o")
        {
            HelpName = "FILE",
            Description = "Save the exact content here. Without it, text is printed.",
        };
        var content = new Option<string>("--content")
        {
            HelpName = "FILE",
            Description = "For content behind a URI: your download of it, to check and open. Nothing is fetched for you.",
        };
        var force = new Option<bool>("--force") { Description = "Replace the output file if it exists." };
        var command = new Command("receive", "Check and open what was delivered for an order. It does not confirm or pay.")
        {
            order,
            output,
            content,
            force,
        };
        var options = new ConnectionOptions();
        options.AddTo(command);
        return command.WithJsonAction(
            async (parsed, asJson, cancellationToken) =>
            {
                var (orderId, path) = (parsed.GetRequiredValue(order), parsed.GetValue(output));
                if (path is "-" or "")
                {
                    throw new ArgumentException("--output takes a file's name. Leave it out to print the text.");
                }

                UserFiles.RequireFree(path, parsed.GetValue(force));
                var download = parsed.GetValue(content) is { } given ? UserFiles.Existing(given) : null;
                var receiving = new ReceiveOptions
                {
                    Overwrite = parsed.GetValue(force),
                    Fetch = (uri, _) => Task.FromResult<Stream>(OpenDownload(uri, download)),
                };
                var connection = await options.ResolveAsync(parsed, cancellationToken);
                var client = MarketCalls.Connect(connection, connection.RequireIdentity());
                if (path is null)
                {
                    Print(await client.ReceiveAsync(orderId, receiving, cancellationToken), asJson);
                    return;
                }

                var summary = Summary(await client.ReceiveFileAsync(orderId, path, receiving, cancellationToken));
                summary["file"] = Path.GetFullPath(path);
                ReplyView.Print(summary, asJson);
            }
        );
    }

    // The seller chose the address, so only the person decides whether to go there.
    private static FileStream OpenDownload(string uri, string? download) =>
        download is not null
            ? File.OpenRead(download)
            : throw new ArgumentException(
                $"The seller put the content at {uri}. "
                    + "If you trust that address, download it, and give the file with --content to check it."
            );

    private static JsonObject Summary(Envelope envelope) =>
        new()
        {
            ["name"] = envelope.Name,
            ["format"] = envelope.Format,
            ["size"] = envelope.Size,
            ["producer"] = envelope.Producer?.ToString(),
            ["digest"] = envelope.Digest,
        };

    private static void Print(ReceivedDelivery delivery, bool asJson)
    {
        var bytes = delivery.Content
            ?? throw new ArgumentException(
                "The delivery names a stream or an endpoint, and holds no content. `claw orders get` shows its envelope."
            );
        var text = Utf8.IsValid(bytes) && !bytes.Contains((byte)0) ? delivery.Text : null;
        if (asJson)
        {
            var summary = Summary(delivery.Envelope);
            summary[text is null ? "base64" : "text"] = text ?? Convert.ToBase64String(bytes);
            ReplyView.Print(summary, asJson);
            return;
        }

        var shown = Terminal.PrintableLines(
            text
                ?? throw new ArgumentException(
                    $"The content ({delivery.Envelope.Name}, {bytes.Length:N0} bytes) is not text. Save it with --output FILE."
                )
        );
        Console.Write(Console.IsOutputRedirected || shown.EndsWith('\n') ? shown : shown + Environment.NewLine);
        Terminal.Note(
            shown == text
                ? "Checked: this is what the seller signed for this order."
                : "Checked, but control characters are shown as \uFFFD. For the exact content, add --output FILE."
        );
    }
}
