using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;

namespace Claw.Core.Tests;

public class EnvelopeTests
{
    private static readonly byte[] Content = "tide tables"u8.ToArray();
    private static readonly Envelope Sample = Vectors.Draft.Inline(Content).Signed();

    [Theory]
    [InlineData("text data document code model binary stream interactive", "Text Data Document Code Model Binary Stream Interactive")]
    [InlineData(
        "file other report design service result analysis integration",
        "Binary Binary Document Document Interactive Data Data Code"
    )]
    public void Current_and_older_type_names_verify_as_they_were_signed(string names, string types)
    {
        var envelopes = names.Split(' ').Select(name => Sample.Edited(json => json["type"] = name).Signed()).ToList();

        Assert.Equal(types, string.Join(' ', envelopes.Select(envelope => envelope.Type)));
        Assert.Equal(names, string.Join(' ', envelopes.Select(envelope => envelope.Json.Text("type"))));
        Assert.All(envelopes, envelope => Assert.Equal(Verdict.Verified, envelope.Verify().Verdict));
    }

    [Fact]
    public async Task Content_that_travels_apart_is_incomplete_until_it_is_supplied()
    {
        EnvelopeTransport[] transports =
        [
            new ExternalTransport("https://example.com/a%20b"),
            new StreamTransport("wss://example.com", "websocket", "token", "final"),
            new EndpointTransport("https://example.com", "token", "2027-01-01T00:00:00Z", "spec"),
        ];
        foreach (var transport in transports)
        {
            var envelope = Vectors.Draft.Describe(new(ContentHasher.Hash(Content), Content.Length), transport).Signed();

            Assert.Equivalent(transport, envelope.Transport, strict: true);
            Assert.Equal(Verdict.Incomplete, envelope.Verify().Verdict);
            Assert.Equal(CheckOutcome.NotChecked, envelope.Verify()[EnvelopeCheck.Hash].Outcome);
            Assert.Equal(Verdict.Verified, (await envelope.VerifyAsync(new MemoryStream(Content))).Verdict);
            Assert.Equal(
                [EnvelopeCheck.Size, EnvelopeCheck.Hash],
                (await envelope.VerifyAsync(new MemoryStream([.. Content, 0, 0]))).Failed()
            );
            Assert.Equal([EnvelopeCheck.Size, EnvelopeCheck.Hash], envelope.Verify(Array.Empty<byte>()).Failed());
        }
    }

    [Fact]
    public void Good_content_does_not_excuse_other_inline_content() =>
        Assert.Equal(
            [EnvelopeCheck.Hash],
            Sample.Edited(json => json["transport"]["data"] = Convert.ToBase64String("Tide tables"u8)).Signed().Verify(Content).Failed()
        );

    [Theory]
    [InlineData("type", "\"poem\"")]
    [InlineData("name", "\"\"")]
    [InlineData("format", "null")]
    [InlineData("description", "5")]
    [InlineData("size", "\"11\"")]
    [InlineData("size", "-1")]
    [InlineData("size", "11.5")]
    [InlineData("contentHash", "\"abc\"")]
    [InlineData("transport", "[]")]
    [InlineData("transport", """{"method":"inline","data":"!"}""")]
    [InlineData("transport", """{"method":"external"}""")]
    [InlineData("encryption", """{"algorithm":"rot13"}""")]
    [InlineData("schema", "true")]
    public void A_malformed_member_is_named_and_is_not_signed(string name, string value)
    {
        var envelope = Sample.Edited(json => json[name] = JsonNode.Parse(value)).Resigned();

        Assert.Equal(CheckOutcome.Passed, envelope.Verify()[EnvelopeCheck.Signature].Outcome);
        Assert.Contains(name, envelope.Verify()[EnvelopeCheck.Structure].Detail);
        Assert.Contains(name, Assert.Throws<EnvelopeException>(() => envelope.Signed()).Message);
    }

    [Fact]
    public void Any_value_in_any_member_is_a_failed_check_and_never_a_crash()
    {
        var envelope = Vectors.EnvelopeNamed("encrypted for one recipient");
        var paths = Paths(JsonNode.Parse(envelope.ToJson())).ToArray();
        Gen.Select(Gen.Int[0, paths.Length - 1].Select(index => paths[index]), Rfc8785Tests.AnyJson(1))
            .Sample(
                (path, value) =>
                {
                    var changed = envelope.Edited(json =>
                        path[..^1].Aggregate((JsonNode)json, (node, name) => node[name])[path[^1]] = value?.DeepClone()
                    );

                    Assert.True(changed.Equals(envelope) || changed.Verify().Failed().Contains(EnvelopeCheck.Signature));
                    Assert.True(changed.Equals(envelope) || Record.Exception(() => changed.Open(Vectors.Recipient)) is EnvelopeException);
                },
                seed: "0000000000c1",
                iter: 1000
            );
    }

    [Fact]
    public void Unknown_members_survive_signing_and_any_change_to_them_is_caught() =>
        Gen.Select(Rfc8785Tests.AnyJson(), Rfc8785Tests.AnyJson())
            .Sample(
                (value, other) =>
                {
                    var signed = Envelope.Parse(Sample.Edited(json => json["transport"]["extra"] = value?.DeepClone()).Signed().ToJson());
                    var changed = signed.Edited(json => json["transport"]["extra"] = other?.DeepClone());

                    Assert.True(JsonNode.DeepEquals(value, JsonNode.Parse(signed.ToJson())["transport"]["extra"]));
                    Assert.Equal(Verdict.Verified, signed.Verify().Verdict);
                    Assert.Equal(JsonNode.DeepEquals(value, other) ? Verdict.Verified : Verdict.Invalid, changed.Verify().Verdict);
                    Assert.Equal(Verdict.Invalid, signed.Edited(json => json["transport"].AsObject().Remove("extra")).Verify().Verdict);
                },
                seed: "0000000000c2",
                iter: 300
            );

    [Fact]
    public void Numbers_keep_their_spelling_and_a_nested_signature_is_signed()
    {
        var text = Sample.ToJson().Replace("\"size\": 11", "\"size\": 1.1e1, \"x\": {\"n\": 12345678901234567890123, \"signature\": 1}");
        var signed = Envelope.Parse(text).Signed();

        Assert.Equal(11, signed.Size);
        Assert.Contains("12345678901234567890123", signed.ToJson());
        Assert.Equal(Verdict.Verified, signed.Verify().Verdict);
        Assert.Equal([EnvelopeCheck.Signature], signed.Edited(json => json["x"]["signature"] = 2).Verify().Failed());
    }

    [Fact]
    public void A_producer_in_the_other_spelling_is_the_same_identity()
    {
        var producer = Vectors.Named("identities", "producer").Text("didWithMulticodec");
        var envelope = Sample
            .Edited(json =>
            {
                json["producer"] = producer;
                json["id"] = EnvelopeSignature.IdOf(Sample.ContextId, producer, Sample.Json.Text("nonce"), Sample.CreatedAt);
            })
            .Resigned();

        Assert.Equal(Vectors.Producer.Did, envelope.Producer);
        Assert.Equal(Verdict.Verified, envelope.Verify().Verdict);
    }

    [Theory]
    [InlineData("[]")]
    [InlineData("""{"signature":"a","signature":"b"}""")]
    [InlineData("""{"signature":"\ud800"}""")]
    [InlineData("""{"\ud800":1}""")]
    [InlineData("""{"x":[{"a":1,"a":2}]}""")]
    public void Ambiguous_JSON_is_refused(string json) => Assert.Throws<FormatException>(() => Envelope.FromJson(JsonElement.Parse(json)));

    [Fact]
    public void A_name_that_is_not_Unicode_is_refused_and_not_mended() =>
        Assert.Throws<EnvelopeException>(() => new EnvelopeDraft { Name = "a\ud800" }.Inline(Content));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    public void The_encoding_and_line_ends_of_a_file_change_nothing(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        var envelope = Vectors.EnvelopeNamed("Chinese and emoji in the name");
        var bytes = encoding.GetBytes(envelope.ToJson().ReplaceLineEndings("\r\n"));

        Assert.Equal(envelope, Envelope.Parse(bytes));
        Assert.Equal(envelope, Envelope.Parse([.. encoding.Preamble, .. bytes]));
    }

    [Fact]
    public void Every_signing_has_a_new_nonce() =>
        Assert.Equal(
            100,
            Enumerable.Range(0, 100).Select(_ => Sample.Signed().Json.Text("nonce")).Where(nonce => nonce.Length == 64).Distinct().Count()
        );

    [Fact]
    public void Inline_content_stops_at_750_KB()
    {
        Assert.Equal(Verdict.Verified, Vectors.Draft.Inline(new byte[768_000]).Signed().Verify().Verdict);
        Assert.Contains("URI", Assert.Throws<EnvelopeException>(() => Vectors.Draft.Inline(new byte[768_001])).Message);
    }

    private static IEnumerable<string[]> Paths(JsonNode json) =>
        json is JsonObject members
            ? members.SelectMany(member => Paths(member.Value).Prepend([]).Select(rest => (string[])[member.Key, .. rest]))
            : [];
}
