using System.Text.Json.Nodes;

namespace Claw.Core.Tests;

public class CompositeTests
{
    private static readonly Envelope First = Vectors.Draft.Inline("first"u8.ToArray()).Signed();
    private static readonly Envelope Second = Vectors.Draft.Inline("second"u8.ToArray()).Signed();
    private static readonly Envelope Bundle = Vectors.Draft.Composite(First, Second).Signed();

    [Fact]
    public void It_is_verified_only_with_its_parts()
    {
        Assert.Equal([First.Id, Second.Id], Bundle.Parts);
        Assert.Equal(Verdict.Incomplete, Bundle.Verify().Verdict);
        Assert.Equal(Verdict.Verified, With(Bundle, Second, First).Verdict);
    }

    [Fact]
    public void A_missing_changed_or_reordered_part_fails()
    {
        Assert.Equal([EnvelopeCheck.Parts], With(Bundle, First).Failed());
        Assert.Equal([EnvelopeCheck.Parts], With(Bundle, First, Second.Edited(json => json["name"] = "other")).Failed());
        Assert.Equal(
            [EnvelopeCheck.Parts],
            With(Bundle.Edited(json => json["parts"] = new JsonArray(Second.Id, First.Id)).Signed(), First, Second).Failed()
        );
    }

    [Fact]
    public void A_part_whose_content_was_not_seen_leaves_it_incomplete()
    {
        var apart = Vectors.Draft.Describe(new(First.ContentHash, 5), new ExternalTransport("ipfs://a")).Signed();
        var result = With(Vectors.Draft.Composite(First, apart).Signed(), First, apart);

        Assert.Equal(Verdict.Incomplete, result.Verdict);
        Assert.Contains("part 2", result[EnvelopeCheck.Hash].Detail);
    }

    [Fact]
    public void Composites_nest_and_a_cycle_fails()
    {
        var outer = Vectors.Draft.Composite(Bundle, First).Signed();
        var cycle = Bundle.Edited(json => json["parts"] = new JsonArray(Bundle.Id)).Resigned();

        Assert.Equal(Verdict.Verified, With(outer, Bundle, First, Second).Verdict);
        Assert.Equal([EnvelopeCheck.Parts], With(cycle, cycle).Failed());
    }

    [Fact]
    public void One_that_carries_nothing_and_sums_its_parts_verifies()
    {
        var summed = Bundle.Edited(json => (json["size"], json["transport"]["data"]) = (11, "")).Signed();

        Assert.Equal(Verdict.Incomplete, summed.Verify().Verdict);
        Assert.Equal(Verdict.Verified, With(summed, First, Second).Verdict);
    }

    [Fact]
    public void A_size_that_fits_neither_its_content_nor_its_parts_fails() =>
        Assert.Equal([EnvelopeCheck.Size], With(Bundle.Edited(json => json["size"] = 12).Signed(), First, Second).Failed());

    private static EnvelopeVerification With(Envelope composite, params Envelope[] parts) =>
        composite.Verify(new VerifyOptions { Parts = parts });
}
