using Claw.Core;

namespace Claw.Markets.Server.Storage;

internal static class Dids
{
    /// <summary>The spelling that the market stores. Text that is no DID stays as it is, and so matches nobody.</summary>
    public static string Normalize(string text) => Did.TryParse(text, out var did) ? did.ToString() : text;
}
