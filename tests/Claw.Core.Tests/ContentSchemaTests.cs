using System.Text;

namespace Claw.Core.Tests;

public class ContentSchemaTests
{
    private const string Rows =
        """{"$id":"https://example.com/rows","x-note":1,"required":["rows"],"properties":{"rows":{"$ref":"#/$defs/n"}},"$defs":{"n":{"type":"integer"}}}""";

    [Theory]
    [InlineData(Rows, """{"rows":3}""", null)]
    [InlineData(Rows, """{"rows":"3"}""", "at /rows")]
    [InlineData(Rows, """{"rows":3,"rows":4}""", "twice")]
    [InlineData(Rows, "rows", "not JSON")]
    [InlineData("""{"$schema":"http://json-schema.org/draft-07/schema#","items":[{"type":"string"}]}""", "[1]", "at /0")]
    [InlineData("""{"$ref":"https://schemas.invalid/other"}""", "1", "schemas.invalid")]
    [InlineData("false", "1", "")]
    public async Task Content_is_checked_against_the_supplied_schema(string schema, string content, string? fault)
    {
        var bytes = Encoding.UTF8.GetBytes(content);
        var envelope = Vectors.Draft.Describe(new(ContentHasher.Hash(bytes), bytes.Length), new ExternalTransport("ipfs://a")).Signed();
        var result = await envelope.VerifyAsync(new MemoryStream(bytes), new() { Schema = ContentSchema.Parse(schema) });

        Assert.Equal(fault is null ? [] : [EnvelopeCheck.Schema], result.Failed());
        Assert.Contains(fault ?? "Verified", result.ToString());
    }

    [Fact]
    public void A_schema_that_is_only_named_is_reported_as_not_checked() =>
        Assert.Equal(
            CheckOutcome.NotChecked,
            Vectors.EnvelopeNamed("fields this toolkit may not know").Verify()[EnvelopeCheck.Schema].Outcome
        );

    [Theory]
    [InlineData("[]")]
    [InlineData("""{"type":5}""")]
    [InlineData("""{"pattern":"("}""")]
    [InlineData("""{"$ref":"#"}""")]
    public void What_is_not_a_schema_is_refused(string schema) => Assert.Throws<FormatException>(() => ContentSchema.Parse(schema));
}
