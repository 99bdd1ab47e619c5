using Claw.Core;
using Claw.Markets.ClawNet;

namespace Claw.Markets.Tests.ClawNet;

/// <summary>The recorded node, with its seller and buyer. Each use of a client is a new one, as after a restart.</summary>
public abstract class NodeTrades : IAsyncLifetime, IDisposable
{
    protected static readonly string Info = (string)RecordedNode.Data("info.get")["id"];
    protected static readonly string Job = (string)RecordedNode.Data("tasks.get")["id"];
    protected static readonly string Capability = (string)RecordedNode.Data("capabilities.get")["id"];

    private const string Passphrase = "a long passphrase";

    private readonly SigningKey _sellerKey = SigningKey.Create();
    private LocalServer _server;

    protected Uri Url => _server.Url;

    protected MarketsClient Seller =>
        Connect(_sellerKey.Did.ToString(), new() { StateFolder = Folder.PathOf("seller"), KeyFile = Folder.PathOf("keys") });

    protected MarketsClient Buyer =>
        Connect(
            (string)Node.Listings.Single(listing => (string)listing["id"] == Job)["seller"]["did"],
            new() { StateFolder = Folder.PathOf("buyer") }
        );

    private protected TempFolder Folder { get; } = new();

    private protected RecordedNode Node { get; } = new();

    public async Task InitializeAsync()
    {
        KeyFile.Create(_sellerKey, Passphrase, new(1, 8, 1)).Save(Folder.PathOf("keys/seller.json"));
        Node.Listings.Where(listing => (string)listing["id"] != Job)
            .ToList()
            .ForEach(listing => listing["seller"]["did"] = _sellerKey.Did.ToString());
        _server = await LocalServer.StartAsync(Node.AnswerAsync);
    }

    public async Task DisposeAsync() => await _server.DisposeAsync();

    public void Dispose()
    {
        _sellerKey.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static async Task<Parcel> ParcelAsync() => new() { Envelope = await Deliverable.FromText("rows").ToEnvelopeAsync([]) };

    protected MarketsClient Connect(string did, ClawNetOptions options, string passphrase = Passphrase) =>
        ClawNetNode.Connect(Url, new(did, passphrase), options: options);
}
