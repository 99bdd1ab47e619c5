using System.IO.Compression;
using System.Security.Cryptography;

namespace Claw.Core.Tests;

public class OpeningTests
{
    private static readonly byte[] Content = RandomNumberGenerator.GetBytes(100_000);

    [Fact]
    public void Every_recipient_and_nobody_else_opens_it()
    {
        var envelope = Vectors
            .Draft.Inline(SealedContent.Create(Content, Vectors.Recipient.Did, Vectors.Producer.Did, Vectors.Recipient.Did))
            .Signed();

        Assert.Equal([Vectors.Recipient.Did, Vectors.Producer.Did], envelope.Recipients);
        Assert.Equal(Verdict.Incomplete, envelope.Verify().Verdict);
        Assert.Equal(Content, envelope.Open(Vectors.Recipient));
        Assert.Equal(Content, envelope.Open(Vectors.Producer));
        Assert.Contains("not encrypted for", Assert.Throws<EnvelopeException>(() => envelope.Open(Vectors.Outsider)).Message);
        Assert.Contains("recipient's key", Assert.Throws<EnvelopeException>(() => envelope.Open()).Message);
    }

    [Fact]
    public void The_content_key_alone_opens_its_own_envelope()
    {
        var (envelope, other) = (SealedInline(), SealedInline());
        using var unwrapped = envelope.UnwrapContentKey(Vectors.Recipient);
        var key = ContentKey.FromHex(unwrapped.ToHex());

        Assert.Equal(Content, envelope.Open(key));
        Assert.Equal([EnvelopeCheck.Hash], Assert.Throws<EnvelopeException>(() => other.Open(key)).Verification.Failed());
        key.Dispose();
        Assert.Throws<ObjectDisposedException>(key.ToHex);
    }

    [Fact]
    public void Content_that_decrypts_but_is_not_what_was_signed_is_withheld()
    {
        var envelope = SealedInline().Edited(json => json["contentHash"] = ContentHasher.Hash("other"u8)).Signed();

        Assert.Equal([EnvelopeCheck.Hash], Assert.Throws<EnvelopeException>(() => envelope.Open(Vectors.Recipient)).Verification.Failed());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_file_appears_only_when_the_stored_bytes_are_right(bool encrypted)
    {
        using var folder = new TempFolder();
        var content = await SealedContent.CreateAsync(Unseekable(Content), [Vectors.Recipient.Did]);
        var stored = encrypted ? content.Ciphertext.ToArray() : Content;
        var envelope = (
            encrypted
                ? Vectors.Draft.External(content, "ipfs://a")
                : Vectors.Draft.Describe(content.Plain, new ExternalTransport("ipfs://a"))
        ).Signed();
        using var key = encrypted ? envelope.UnwrapContentKey(Vectors.Recipient) : null;

        foreach (var wrong in (byte[][])[stored[..^1], [.. stored, 0], [.. stored[..^1], (byte)~stored[^1]]])
        {
            await Assert.ThrowsAsync<EnvelopeException>(() => envelope.OpenToFileAsync(folder.PathOf("out"), Unseekable(wrong), key));
            Assert.Empty(Directory.GetFiles(folder.Path));
        }

        await envelope.OpenToFileAsync(folder.PathOf("out"), Unseekable(stored), key);
        Assert.Equal(Content, File.ReadAllBytes(folder.PathOf("out")));
        await Assert.ThrowsAsync<IOException>(() => envelope.OpenToFileAsync(folder.PathOf("out"), Unseekable(stored), key));
    }

    [Fact]
    public async Task Content_past_the_encryption_limit_is_refused_unread()
    {
        using var folder = new TempFolder();
        using var file = File.Create(folder.PathOf("sparse"));
        file.SetLength(SealedContent.MaxBytes + 1L);

        Assert.Contains(
            "1 GiB",
            (await Assert.ThrowsAsync<EnvelopeException>(() => SealedContent.CreateAsync(file, [Vectors.Recipient.Did]))).Message
        );
        Assert.Equal(0, file.Position);
    }

    [Fact]
    public void Nothing_is_sealed_for_nobody_or_for_a_DID_that_is_no_key()
    {
        Assert.Throws<ArgumentException>(() => SealedContent.Create(Content));
        Assert.Throws<EnvelopeException>(() => SealedContent.Create(Content, Did.FromPublicKey(new byte[32])));
    }

    private static Envelope SealedInline() => Vectors.Draft.Inline(SealedContent.Create(Content, Vectors.Recipient.Did)).Signed();

    private static GZipStream Unseekable(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var packing = new GZipStream(packed, CompressionLevel.NoCompression, leaveOpen: true))
        {
            packing.Write(bytes);
        }

        packed.Position = 0;
        return new(packed, CompressionMode.Decompress);
    }
}
