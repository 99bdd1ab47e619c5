using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;

namespace Claw.Core.Tests;

public class Rfc8785Tests
{
    private static readonly Gen<string> AnyText = Gen.OneOf(Gen.Int[0, 0x7F], Gen.Int[0x80, 0xD7FF], Gen.Int[0xE000, 0x10FFFF])
        .Array[0, 6]
        .Select(codes => string.Concat(codes.Select(char.ConvertFromUtf32)));

    private static readonly Gen<double> AnyDouble = Gen.Long.Select(BitConverter.Int64BitsToDouble).Where(double.IsFinite);

    internal static Gen<JsonNode> AnyJson(int depth = 3)
    {
        var scalar = Gen.OneOf<JsonNode>(
            AnyText.Select(text => (JsonNode)text),
            AnyDouble.Select(number => (JsonNode)number),
            Gen.Int.Select(number => (JsonNode)number),
            Gen.Bool.Select(flag => flag ? (JsonNode)true : null)
        );
        return depth == 0
            ? scalar
            : Gen.OneOf(
                scalar,
                AnyJson(depth - 1).Array[0, 4].Select(items => (JsonNode)new JsonArray(items)),
                Gen.Select(AnyText, AnyJson(depth - 1), KeyValuePair.Create)
                    .Array[0, 5]
                    .Select(members => (JsonNode)new JsonObject(members.DistinctBy(member => member.Key)))
            );
    }

    [SkippableFact]
    public void The_reference_inputs_give_the_reference_outputs()
    {
        var inputs = Directory.GetFiles(Repository.Shared("public/jcs/input"));

        Assert.NotEmpty(inputs);
        Assert.All(inputs, input =>
            Assert.Equal(
                File.ReadAllBytes(Repository.Shared("public/jcs/output/" + Path.GetFileName(input))),
                CanonicalJson.ToUtf8(File.ReadAllBytes(input))
            )
        );
    }

    [Theory]
    [InlineData("-0.0", "0")]
    [InlineData("1E1", "10")]
    [InlineData("-1.50", "-1.5")]
    [InlineData("0.000001", "0.000001")]
    [InlineData("0.0000001", "1e-7")]
    [InlineData("1e-400", "0")]
    [InlineData("4.9e-324", "5e-324")]
    [InlineData("1e20", "100000000000000000000")]
    [InlineData("1000000000000000000000", "1e+21")]
    [InlineData("1e23", "1e+23")]
    [InlineData("9007199254740993", "9007199254740992")]
    [InlineData("295147905179352825856", "295147905179352830000")]
    [InlineData("1.7976931348623157e308", "1.7976931348623157e+308")]
    [InlineData("2.98023223876953125e-8", "2.9802322387695312e-8")]
    [InlineData("""  "\u0041\/\u001F\u007f\u2028\t"  """, "\"A/\\u001f\u007f\u2028\\t\"")]
    [InlineData("""{"\ufb33":1,"\ud83d\ude00":2,"b":[],"":{}}""", "{\"\":{},\"b\":[],\"😀\":2,\"\ufb33\":1}")]
    public void Values_are_spelled_and_ordered_as_ECMAScript_does(string json, string expected) => Assert.Equal(expected, Canonical(json));

    [Theory]
    [InlineData("""{"a":1,"\u0061":2}""", "twice")]
    [InlineData("""[{"x":{"a":1,"b":2,"a":1}}]""", "twice")]
    [InlineData("""["\ud800"]""", "surrogate")]
    [InlineData("""{"\udc00x":1}""", "surrogate")]
    [InlineData("[1e400]", "range")]
    [InlineData("[1,]", "line 1")]
    public void What_has_no_canonical_form_is_refused(string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<FormatException>(() => Canonical(json)).Message);

    [Fact]
    public void Every_double_reads_back_as_itself() =>
        AnyDouble.Sample(
            number => double.Parse(Canonical(number.ToString("E20", CultureInfo.InvariantCulture)), CultureInfo.InvariantCulture) == number,
            seed: "0000000000a1",
            iter: 5000
        );

    [Fact]
    public void The_form_is_stable_under_repeating_reordering_and_reformatting() =>
        AnyJson()
            .Sample(
                json =>
                {
                    var canonical = Canonical(json?.ToJsonString() ?? "null");

                    Assert.Equal(canonical, Canonical(canonical));
                    Assert.Equal(canonical, Canonical(Reversed(json)?.ToJsonString(new() { WriteIndented = true }) ?? "null"));
                    Assert.True(JsonElement.DeepEquals(JsonElement.Parse(json?.ToJsonString() ?? "null"), JsonElement.Parse(canonical)));
                },
                seed: "0000000000a2",
                iter: 500
            );

    private static string Canonical(string json) => Encoding.UTF8.GetString(CanonicalJson.ToUtf8(Encoding.UTF8.GetBytes(json)));

    private static JsonNode Reversed(JsonNode json) =>
        json switch
        {
            JsonObject members => new JsonObject(
                members.Reverse().Select(member => KeyValuePair.Create(member.Key, Reversed(member.Value)))
            ),
            JsonArray items => new JsonArray([.. items.Select(Reversed)]),
            _ => json?.DeepClone(),
        };
}
