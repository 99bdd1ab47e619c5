namespace Claw.Markets.Server.Tests.Rules;

public abstract class SearchTests(Engine engine) : MarketTest(engine)
{
    [SkippableFact]
    public async Task Every_word_must_match_whatever_its_case_accents_or_width()
    {
        string[] titles =
        [
            "2025 Q4 市场分析报告",
            "Café Größe ＡＢＣ",
            "データ分析ガイド",
            "한국어 데이터셋",
            "市 场",
            "分析市析报",
            "Rocket 🚀 NOT news",
            "𠮷野家 " + new string('x', 100),
        ];
        foreach (var title in titles)
        {
            await Seller.Sell(title: title, description: "Daily figures", tags: ["Open Data"]);
        }

        (string Query, int[] Found)[] cases =
        [
            ("市场", [0]),
            ("场", [0, 4]),
            ("分析报", [0]),
            ("q4市场 2025", [0]),
            ("分析", [0, 2, 5]),
            ("市场 cafe", []),
            ("CAFE grosse abc", [1]),
            ("cafe\u0301", [1]),
            ("ｃａｆé", [1]),
            ("caf", []),
            ("ﾃﾞｰﾀ", [2]),
            ("テータ", []),
            ("데이터", [3]),
            ("국", [3]),
            ("🚀", [6]),
            ("𠮷", [7]),
            (new string('X', 100), [7]),
            (new string('x', 99), []),
            ("daily OPEN rocket", [6]),
            ("NOT", [6]),
            ("rocket OR cafe", []),
            ("\"rocket", [6]),
            ("rock*", []),
            ("title:rocket", []),
            ("-rocket (news)", [6]),
            ("*", []),
            ("%", []),
            ("'; --", []),
            ("rocket\0\uFFFE", [6]),
        ];
        foreach (var (query, found) in cases)
        {
            var actual = (await Titles("q=" + Uri.EscapeDataString(query))).Select(title => Array.IndexOf(titles, title)).Order();
            Assert.Equal($"{query}: {string.Join(' ', found)}", $"{query}: {string.Join(' ', actual)}");
        }
    }

    [SkippableFact]
    public async Task The_best_match_comes_first_and_then_the_newest()
    {
        await Seller.Sell(title: "Tide");
        await Seller.Sell(title: "Old tide tables");
        await Seller.Sell(title: "New tide tables");
        await Seller.Sell(title: "Tagged", tags: ["tide"]);
        await Seller.Sell(title: "Described", description: "tide tide tide");
        Assert.Equal(["Tide", "New tide tables", "Old tide tables", "Tagged", "Described"], await Titles("q=tide"));
        Assert.Equal(["Old tide tables", "Tagged"], await Titles("q=tide&offset=2&limit=2"));
        Assert.Equal(["Described", "Tagged"], await Titles("q=tide&sortBy=createdAt&limit=2"));
        Assert.Equal(["Tide"], await Titles("q=tide&sortBy=createdAt&sortOrder=asc&limit=1"));
        Assert.Equal("5", await Wire.Get("search?q=tide&offset=2147483647").Get("total"));
    }

    [SkippableTheory]
    [InlineData("")]
    [InlineData("q=year&")]
    public async Task Filters_and_orders_work_with_and_without_words(string words)
    {
        await Seller.Sell(30, "A", tags: ["ports", "Open Data"]);
        await Stranger.Sell(10, "B", tags: ["ports", "open"]);
        await Seller.Sell(20, "C");
        await Seller
            .Write(
                "tasks",
                new
                {
                    title = "D",
                    description = "year",
                    budget = 40,
                }
            )
            .Ok();
        (string Query, string Found)[] cases =
        [
            ("", "DCBA"),
            ("type=info", "CBA"),
            ("tags=ports", "BA"),
            ("tags=PORTS, open data", "A"),
            ("tags=data", ""),
            ($"seller={Stranger.Did}", "B"),
            ("seller=nobody", ""),
            ("minPrice=20&maxPrice=30", "CA"),
            ("min_price=31", "D"),
            ("sortBy=price", "BCAD"),
            ("sortBy=price&sortOrder=desc&limit=2&offset=1", "AC"),
            ("status=removed", ""),
        ];
        foreach (var (query, found) in cases)
        {
            Assert.Equal((query, found), (query, string.Concat(await Titles(words + query))));
        }
    }

    [SkippableFact]
    public async Task The_index_follows_updates_and_status()
    {
        var listing = await Seller.Sell(title: "Tide tables");
        await Seller.Write($"listings/{listing}/actions/update", new { title = "Wave heights" }).Ok();
        Assert.Empty(await Titles("q=tide"));
        Assert.Equal(["Wave heights"], await Titles("q=wave+year"));
        await Seller.Write($"listings/{listing}/actions/pause").Ok();
        Assert.Empty(await Titles("q=wave"));
        Assert.Equal(["Wave heights"], await Titles("q=wave&status=paused"));
    }

    [SkippableFact]
    public async Task Any_text_comes_back_as_it_was_sent()
    {
        const string Text = "'); DROP TABLE listings; -- $1 ? \0 \uFFFF0 \uFFFF \\ \"<b>\r\n😀";
        var listing = await Wire.Get($"listings/{await Seller.Sell(title: Text, description: Text, tags: [Text, "a"])}").Ok();
        Assert.Equal((Text, Text, Text), (listing["title"], listing["description"], listing["tags.0"]));
        Assert.Equal("", await Wire.Get($"info/{await Seller.Sell(description: "")}").Get("description"));
    }

    private async Task<string[]> Titles(string query) => (await Wire.Get("search?" + query).Ok()).Each("listings", "title");

    public sealed class OnSqlite() : SearchTests(Engine.Sqlite);

    public sealed class OnPostgres() : SearchTests(Engine.Postgres);
}
