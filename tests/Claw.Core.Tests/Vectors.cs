using System.Text.Json;
using System.Text.Json.Nodes;

namespace Claw.Core.Tests;

/// <summary>What ClawNet's own code produced, and envelopes to vary.</summary>
internal static class Vectors
{
    public static JsonElement All { get; } =
        JsonElement.Parse(File.ReadAllBytes(Repository.PathOf("tests/Claw.Core.Tests/envelope-vectors.json")));

    public static SigningKey Producer { get; } = Key("producer");

    public static SigningKey Recipient { get; } = Key("recipient");

    public static SigningKey Outsider { get; } = Key("outsider");

    public static EnvelopeDraft Draft { get; } = new() { Name = "sample" };

    public static TheoryData<string> Names(string section) =>
        [.. All.GetProperty(section).EnumerateArray().Select(item => item.Text("name"))];

    public static JsonElement Named(string section, string name) =>
        All.GetProperty(section).EnumerateArray().Single(item => item.Text("name") == name);

    public static Envelope EnvelopeNamed(string name) => Envelope.FromJson(Named("envelopes", name).GetProperty("envelope"));

    public static string Text(this JsonElement json, string name) => json.GetProperty(name).GetString();

    public static Envelope Signed(this Envelope partial) => partial.Sign(Producer, "order-7");

    public static Envelope Edited(this Envelope envelope, Action<JsonObject> edit)
    {
        var json = JsonNode.Parse(envelope.ToJson()).AsObject();
        edit(json);
        return Envelope.Parse(json.ToJsonString());
    }

    /// <summary>Signs what <see cref="Envelope.Sign"/> would refuse, as another implementation might.</summary>
    public static Envelope Resigned(this Envelope envelope) =>
        envelope.Edited(json => json["signature"] = Base58.Encode(Producer.Sign(envelope.SignedBytes)));

    public static EnvelopeCheck[] Failed(this EnvelopeVerification verification) =>
        [.. verification.Checks.Where(result => result.Outcome == CheckOutcome.Failed).Select(result => result.Check)];

    private static SigningKey Key(string name) => SigningKey.FromSeed(Convert.FromHexString(Named("identities", name).Text("seedHex")));
}
