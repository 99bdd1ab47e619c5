using System.Text;
using NSec.Cryptography;

namespace Claw.Core.Tests;

public class ClawNetVectorTests
{
    [Theory]
    [MemberData(nameof(Vectors.Names), "identities", MemberType = typeof(Vectors))]
    public void A_seed_gives_the_same_keys_and_both_spellings_are_one_identity(string name)
    {
        var vector = Vectors.Named("identities", name);
        using var key = SigningKey.FromSeed(Convert.FromHexString(vector.Text("seedHex")));
        using var agreement = key.ToAgreementKey();

        Assert.Equal(vector.Text("publicKeyHex"), Convert.ToHexStringLower(key.Did.PublicKey));
        Assert.Equal(vector.Text("x25519PublicKeyHex"), Convert.ToHexStringLower(agreement.PublicKey.Export(KeyBlobFormat.RawPublicKey)));
        Assert.Equal(vector.Text("did"), Did.Parse(vector.Text("didWithMulticodec")).ToString());
        Assert.Single(new HashSet<Did> { key.Did, Did.Parse(vector.Text("did")), Did.Parse(vector.Text("didWithMulticodec")) });
    }

    [Theory]
    [MemberData(nameof(Vectors.Names), "envelopes", MemberType = typeof(Vectors))]
    public void An_envelope_has_the_same_signed_text_digest_and_verdict(string name)
    {
        var vector = Vectors.Named("envelopes", name);
        var envelope = Vectors.EnvelopeNamed(name);
        var valid = vector.GetProperty("valid").GetBoolean();

        Assert.Equal(vector.Text("signedText"), Encoding.UTF8.GetString(envelope.SignedBytes));
        Assert.Equal(vector.Text("digest"), envelope.Digest);
        Assert.Equal(
            valid ? Verdict.Verified : Verdict.Invalid,
            envelope.Verify(vector.GetProperty("contentBase64").GetBytesFromBase64()).Verdict
        );
        Assert.True(!valid || envelope.Resigned().Equals(envelope));
    }

    [Theory]
    [InlineData("content changed", EnvelopeCheck.Hash)]
    [InlineData("name changed after signing", EnvelopeCheck.Signature)]
    [InlineData("producer replaced", EnvelopeCheck.Id, EnvelopeCheck.Signature)]
    public void The_result_names_the_checks_that_failed(string name, params EnvelopeCheck[] expected) =>
        Assert.Equal(
            expected,
            Vectors.EnvelopeNamed(name).Verify(Vectors.Named("envelopes", name).GetProperty("contentBase64").GetBytesFromBase64()).Failed()
        );

    [Fact]
    public void Content_that_ClawNet_encrypted_opens() =>
        Assert.Equal("for the buyer only"u8, Vectors.EnvelopeNamed("encrypted for one recipient").Open(Vectors.Recipient));

    [Fact]
    public void A_composite_has_the_same_hash()
    {
        var vector = Vectors.All.GetProperty("composite");
        var parts = vector
            .GetProperty("partHashes")
            .EnumerateArray()
            .Select(hash => Vectors.Draft.Describe(new(hash.GetString(), 1), new ExternalTransport("ipfs://part")).Signed());

        Assert.Equal(vector.Text("contentHash"), Vectors.Draft.Composite([.. parts]).ContentHash);
    }

    [Theory]
    [MemberData(nameof(Vectors.Names), "keyFiles", MemberType = typeof(Vectors))]
    public void A_key_file_unlocks(string name)
    {
        var vector = Vectors.Named("keyFiles", name);
        using var key = KeyFile.FromJson(vector.GetProperty("record")).Unlock(vector.Text("passphrase"));

        Assert.Equal(Vectors.Named("identities", name.Split(',')[0]).Text("did"), key.Did.ToString());
    }
}
