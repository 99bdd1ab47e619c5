using Claw.Core;

namespace Claw.Samples.Docs;

internal static class Envelopes
{
    public static void MakeAndOpen(string passphrase, string orderId, SigningKey buyerKey)
    {
        var buyer = buyerKey.Did;

        // <envelope-make>
        using var key = KeyFile.Load("me.json").Unlock(passphrase);
        var content = SealedContent.Create(File.ReadAllBytes("tides.csv"), buyer);
        EnvelopeDraft.ForFile("tides.csv").Inline(content).Sign(key, orderId).Save("envelope.json");
        // </envelope-make>

        // <envelope-open>
        var envelope = Envelope.Load("envelope.json");
        byte[] tides = envelope.Open(buyerKey);
        Console.WriteLine($"{tides.Length} bytes from {envelope.Producer} for {envelope.ContextId}");
        // </envelope-open>
    }

    public static async Task VerifyAsync(Envelope envelope)
    {
        // <envelope-verify>
        var result = await envelope.VerifyFileAsync("rows.json", new() { Schema = ContentSchema.Load("rows.schema.json") });
        if (result.Verdict != Verdict.Verified)
        {
            Console.WriteLine(result); // The hash check failed: the content does not match contentHash.
        }
        // </envelope-verify>
    }
}
