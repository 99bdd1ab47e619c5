using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Claw.Core;

namespace Claw.Markets.ClawNet;

/// <summary>Does for a delivery what the market would: signs a partial envelope, and checks a signed one.</summary>
internal static class EnvelopeSigning
{
    public static JsonObject ToParcel(Write write, Envelope envelope, string orderId, bool mustSign)
    {
        try
        {
            if (!envelope.IsSigned && (mustSign || write.Options.KeyFile is not null))
            {
                using var key = FindKeyFile(write).Unlock(write.Passphrase);
                envelope = envelope.Sign(key, orderId);
            }

            if (envelope.IsSigned)
            {
                envelope.Verify().ThrowIfInvalid();
                if (envelope.Producer != write.Did || envelope.ContextId != orderId)
                {
                    throw new EnvelopeException("A signed envelope must come from the caller and have the order's id as contextId.");
                }
            }

            return new() { ["envelope"] = JsonObject.Create(envelope.Json) };
        }
        catch (Exception error) when (error is EnvelopeException or CryptographicException)
        {
            throw new Refusal(error is EnvelopeException ? MarketsErrors.EnvelopeInvalid : MarketsErrors.Unauthorized, error.Message);
        }
    }

    private static KeyFile FindKeyFile(Write write)
    {
        const string Cure =
            "This node wants the envelope signed. Name your ClawNet key file with --key-file, CLAW_KEY_FILE or ClawNetOptions.KeyFile";
        var path = write.Options.KeyFile ?? throw Refusal.Needs("keyFile", Cure);
        var problem = $"{path} holds no key of {write.Did}.";
        foreach (var candidate in Directory.Exists(path) ? Directory.GetFiles(path, "*.json") : [path])
        {
            try
            {
                if (KeyFile.Load(candidate) is var file && file.Did == write.Did)
                {
                    return file;
                }
            }
            catch (Exception error) when (error is FormatException or IOException or UnauthorizedAccessException)
            {
                problem = candidate == path ? $"{path}: {error.Message}" : problem;
            }
        }

        throw Refusal.Needs("keyFile", $"{problem} {Cure}");
    }
}
