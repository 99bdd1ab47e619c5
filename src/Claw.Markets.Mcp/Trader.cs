using System.Text.Json.Nodes;
using Claw.Runtime;

namespace Claw.Markets.Mcp;

/// <summary>What the tools of one run share.</summary>
internal sealed class Trader(MarketsClient client, MarketsAgentOptions options)
{
    public MarketsClient Client => client;

    public MarketsAgentOptions Options => options;

    public string? Did { get; } = client.Identity?.Did.ToString();

    public Budget Budget { get; } = new(options.Budget, options.MaxSpend, hasAllowance: options.AllowanceId is not null);

    public FileArea? Files { get; } = options.FilesFolder is { } folder ? new(folder) : null;

    /// <summary>How far the agent has read its inbox, so that advice to wait skips what it has seen.</summary>
    public long InboxCursor { get; set; }

    /// <summary>The capability whose invocation the agent took last, which the receipt of an answer does not name.</summary>
    public string? LastServed { get; set; }

    public bool Supports(ApiOperation operation) => options.Supports?.Invoke(operation) != false;

    public OfferedText Offered => field ??= new(MarketsTools.All.Where(flat => !Offers(flat)).Select(flat => flat.Name));

    /// <summary>Whether the server shows a delivery only to those who know its order. A ClawNet node passes it to its peers.</summary>
    public bool KeepsDeliveriesPrivate => Supports(MarketsOperations.OrdersGet);

    /// <summary>The agent's role in an order or a dispute. Null is a stranger or an arbiter.</summary>
    public string? SideIn(JsonObject trade) =>
        Did is null ? null : Array.Find(["buyer", "seller", "payer"], side => trade.Text(side) == Did);

    /// <summary>Whether a read by id was refused as private, where the agent's passphrase may still prove it a party.</summary>
    public bool MayReadAsParty(ApiException refusal) =>
        refusal.Failure.Code == MarketsErrors.Forbidden.Code && client.Identity is { HoldsKey: false };

    public static string ToolsetOf(FlatOperation flat) => flat.Group ?? flat.Name;

    public bool Offers(FlatOperation flat) =>
        (options.Toolsets.Count == 0 || options.Toolsets.Contains(ToolsetOf(flat)))
        && (!options.ReadOnly || flat.Operation.IsReadOnly)
        && Supports(flat.Operation);
}
