namespace Claw.Markets.Server.Search;

internal sealed class Owner(string did)
{
    public OwnerRecord Record
    {
        get;
        set => (field, Standing) = (value, value.Standing);
    }

    public int Standing { get; private set; }

    public Word Listings { get; } = new(did, did);
}
