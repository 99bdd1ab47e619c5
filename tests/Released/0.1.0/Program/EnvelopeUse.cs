using System.Text;
using Claw.Core;

namespace Released;

internal static class EnvelopeUse
{
    public static void Run()
    {
        using var made = SigningKey.Create();
        using var buyer = SigningKey.Create();
        using var seller = KeyFile.Parse(KeyFile.Create(made, "a long passphrase", new(1, 8, 1)).ToJson()).Unlock("a long passphrase");
        Expect.Equal(made.Did, Did.Parse(seller.Did.ToString()));

        var content = "time,height\n06:12,4.1\n"u8.ToArray();
        var json = EnvelopeDraft.ForFile("tides.csv").Inline(SealedContent.Create(content, buyer.Did)).Sign(seller, "order-1").ToJson();
        var envelope = Envelope.Parse(json);
        Expect.Equal(("text/csv", "order-1", true), (envelope.Format, envelope.ContextId, envelope.IsEncrypted));
        Expect.Equal(ContentHasher.Hash(content), envelope.ContentHash);
        Expect.Equal(Encoding.UTF8.GetString(content), Encoding.UTF8.GetString(envelope.Open(buyer)));
        Expect.Equal(Verdict.Invalid, Envelope.Parse(json.Replace("order-1", "order-2")).Verify().Verdict);
    }
}
