namespace Claw.Benchmarks;

/// <summary>One figure beside its peer's, from the same run.</summary>
/// <param name="Met">Null when there is no target.</param>
internal sealed record Row(string Work, string Ours, string Beside, string Ratio, string Target, bool? Met)
{
    public static Row AtLeast(string work, string ours, string beside, double ratio, double target) =>
        new(work, ours, beside, Times(ratio), $"≥ {Times(target)}", ratio >= target);

    public static Row AtMost(string work, string ours, string beside, double ratio, double target) =>
        new(work, ours, beside, Times(ratio), $"≤ {Times(target)}", ratio <= target);

    public static string Times(double ratio) => ratio < 0.2 ? $"{ratio:0.0##}×" : $"{ratio:0.0#}×";

    public static double Median(IEnumerable<double> values) => values.Order().ToList() is var sorted ? sorted[sorted.Count / 2] : 0;

    public static void Print(IEnumerable<Row> rows)
    {
        Console.WriteLine("| work | ours | beside | ratio | target | met |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var row in rows)
        {
            Console.WriteLine(
                $"| {row.Work} | {row.Ours} | {row.Beside} | {row.Ratio} | {row.Target} | "
                    + $"{row.Met switch { true => "yes", false => "**no**", null => "" }} |"
            );
        }
    }
}
