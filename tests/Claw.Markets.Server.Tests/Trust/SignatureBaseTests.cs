using System.Buffers.Text;
using System.Text;
using Claw.Core;
using Claw.Markets.Server.Identities;
using Claw.Shared;
using Microsoft.AspNetCore.Http;

namespace Claw.Markets.Server.Tests.Trust;

public sealed class SignatureBaseTests
{
    private static HttpRequest Request =>
        new DefaultHttpContext
        {
            Request =
            {
                Method = "POST",
                Scheme = "https",
                Host = new("example.com"),
                Path = "/foo",
                QueryString = new("?param=Value&Pet=dog"),
                Headers =
                {
                    ["Date"] = "Tue, 20 Apr 2021 02:07:55 GMT",
                    ["Content-Type"] = "application/json",
                    ["Content-Length"] = "18",
                    ["Pairs"] = new(["a=1,   b=2;x=1.50", " c=(d   e), f"]),
                },
            },
        }.Request;

    /// <summary>The key, the request and the signature are those of RFC 9421, B.2.6.</summary>
    [Fact]
    public void The_rfcs_ed25519_example_verifies_and_is_reproduced()
    {
        using var key = SigningKey.FromSeed(Base64Url.DecodeFromChars("n4Ni-HpISpVObnQMW0wOhCKROaIKqKtW_2ZYb2p9KcU"));
        var signature = Convert.FromBase64String(
            "wqcAqbmYJ2ji2glfAMaRy4gruYYnx2nEFN2HN6jrnDnQCK1u02Gb04v9EDgwUPiu4A0w6vuQv5lIp5WPpBKRCw=="
        );

        var text = Encoding.UTF8.GetBytes(
            BaseOf(
                """("date" "@method" "@path" "@authority" "content-type" "content-length");created=1618884473;keyid="test-key-ed25519" """
            )
        );

        Assert.True(key.Did.Verify(text, signature));
        Assert.Equal(signature, key.Sign(text));
    }

    [Theory]
    [InlineData("\"@query\"", "?param=Value&Pet=dog")]
    [InlineData("\"@query-param\";name=\"Pet\"", "dog")]
    [InlineData("\"@target-uri\"", "https://example.com/foo?param=Value&Pet=dog")]
    [InlineData("\"@request-target\"", "/foo?param=Value&Pet=dog")]
    [InlineData("\"@scheme\"", "https")]
    [InlineData("\"pairs\"", "a=1,   b=2;x=1.50, c=(d   e), f")]
    [InlineData("\"pairs\";sf", "a=1, b=2;x=1.5, c=(d e), f")]
    [InlineData("\"pairs\";key=\"f\"", "?1")]
    [InlineData("\"content-length\";bs", ":MTg=:")]
    public void A_signer_may_cover_more(string component, string value) =>
        Assert.Equal(
            $"{component}: {value}\n\"@signature-params\": ({component});n=\"a\\\\\\\"\"",
            BaseOf($"(  {component} ); n=\"a\\\\\\\"\"")
        );

    [Fact]
    public void No_text_makes_the_reader_throw_and_what_it_writes_it_reads_the_same()
    {
        var random = new Random(9421);
        string[] parts =
        [
            "a",
            "=",
            "(",
            ")",
            "\"",
            "\\",
            ";",
            ":",
            ",",
            " ",
            "?",
            "1",
            "-",
            ".",
            "\"x\"",
            "QQ==",
            "é",
            "\uFFFF",
            "9999999999999999",
        ];
        var read = 0;
        for (var round = 0; round < 20_000; round++)
        {
            if (FieldReader.ReadDictionary("a=" + string.Concat(random.GetItems(parts, random.Next(7))))?["a"] is { } value)
            {
                read++;
                Assert.Equal(value.ToString(), FieldReader.ReadList(value.ToString()).Single().ToString());
            }
        }

        Assert.InRange(read, 100, 19_000);
    }

    private static string BaseOf(string input) => new RequestComponents(Request).BaseOf(FieldReader.ReadDictionary("sig=" + input)["sig"]);
}
