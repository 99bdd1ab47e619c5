using Claw.Core;

namespace Claw.Markets;

public sealed partial record OrderDetail
{
    /// <summary>Whom to encrypt this order's delivery for: its parties, though for a private order none whose key the market holds.</summary>
    public IReadOnlyList<Did> GetReaders()
    {
        // The market's list can only leave a party out, so it cannot name itself as one more reader.
        var others = new[] { Seller, Payer }.OfType<string>().Where(party => Recipients?.Contains(party) != false);
        return [.. others.Prepend(Buyer).Select(Did.Parse)];
    }
}
