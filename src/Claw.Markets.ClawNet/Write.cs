using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Core;
using Claw.Runtime;

namespace Claw.Markets.ClawNet;

/// <summary>One write, from the caller's body to the node's reply, with the caller's record locked throughout.</summary>
internal sealed class Write
{
    private const int RetriesRecognised = 256;

    private readonly JsonElement _body;
    private readonly TraderFile _file;
    private readonly long _callNonce;

    private Write(Node node, ClawNetOptions options, JsonElement body, TraderFile file, (Did Did, string Passphrase, long Nonce) caller) =>
        (Node, Options, _body, _file, (Did, Passphrase, _callNonce)) = (node, options, body, file, caller);

    public Node Node { get; }

    public ClawNetOptions Options { get; }

    public Did Did { get; }

    public string Passphrase { get; }

    /// <summary>The first id in the path.</summary>
    public string Id => Node.Route.Ids[0];

    public TraderRecord Record => _file.Record;

    /// <summary>The caller's record, and then those of the user's other identities.</summary>
    public IEnumerable<TraderRecord> AllRecords => _file.Others.Prepend(Record);

    public static async Task<JsonNode> RunAsync(Node node, byte[] request, ClawNetOptions options, Func<Write, Task<JsonNode>> translate)
    {
        var body = JsonElement.Parse(request, new JsonDocumentOptions { MaxDepth = 256 });
        if (node.Route.Operation.Body!.Schema.Validate(body) is { Count: > 0 } faults)
        {
            throw Refusal.Invalid(faults);
        }

        if (
            JsonModel.Parse<MarketsContext>(body) is not { Passphrase: { } passphrase, Nonce: { } nonce } context
            || !Did.TryParse(context.Did, out var did)
        )
        {
            throw new Refusal(MarketsErrors.Unauthorized, "A write needs a DID, its passphrase and a nonce.");
        }

        using var file = await TraderFile.OpenAsync(options.ResolvedStateFolder, did, node.CancellationToken).ConfigureAwait(false);
        if (file.Record.Sent.Contains(nonce))
        {
            throw NodeErrors.ReplyLost("this request was sent before");
        }

        var receipt = await translate(new(node, options, body, file, (did, passphrase, nonce))).ConfigureAwait(false);
        return file.TrySave() is { } error
            ? throw new Refusal(
                MarketsErrors.InternalError,
                $"The node did the write, but it could not be remembered: {error.Message} Keep this receipt: {receipt.ToJsonString()}"
            )
            : receipt;
    }

    public T Body<T>()
        where T : IJsonModel<T> => JsonModel.Parse<T>(_body);

    /// <summary>Sends the write once. Its nonces are on disk first, so that no crash can lead to their reuse.</summary>
    /// <param name="body">The node's members, without the caller's.</param>
    /// <param name="nonces">How many consecutive nonces the node may use for it.</param>
    /// <param name="ids">The ids for the path, if not the caller's.</param>
    public async Task<JsonNode> SendAsync(JsonObject body, int nonces = 1, IReadOnlyList<string>? ids = null)
    {
        var nonce = Math.Max(Record.NextNonce, Options.FirstNonce);
        var bytes = Node.Encode(body.With("did", Did.ToString()).With("passphrase", Passphrase).With("nonce", nonce));
        Record.NextNonce = nonce + nonces;
        Record.Sent = [.. Record.Sent.TakeLast(RetriesRecognised - 1), _callNonce];
        _file.Save();
        try
        {
            return await Node.PostAsync(ids ?? Node.Route.Ids, bytes).ConfigureAwait(false);
        }
        catch (Refusal refusal) when (refusal.Error.Status < 500 && (nonces == 1 || refusal.Error != MarketsErrors.InvalidRequest))
        {
            // Nothing was signed, so the nonces are free again and the node's count has no gap.
            Record.NextNonce = nonce;
            Record.Sent.Remove(_callNonce);
            _file.TrySave();
            throw;
        }
    }
}
