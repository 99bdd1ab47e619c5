using Reported.Kinds;

namespace Claw.Runtime.Tests.Reports;

public class PagingTests : ReportedTest
{
    private const string Json = "application/json";

    [Theory]
    [InlineData("p2")]
    [InlineData("/x?cursor=p2")]
    [InlineData("?cursor=p2")]
    [InlineData("http://HOST/x?cursor=p2")]
    public async Task A_next_link_is_followed_as_an_address_or_as_a_cursor(string next)
    {
        var client = new Reported.CursorPaging.TestClient(
            await AnswerAsync(context =>
                (
                    200,
                    Json,
                    context.Request.Query.Count > 0
                        ? """{"items":["c"]}"""
                        : $$"""{"items":["a","b"],"next":"{{next.Replace("HOST", context.Request.Host.Value)}}"}"""
                )
            )
        );

        Assert.Equal(["a", "b", "c"], await client.ListAllAsync().ToListAsync());
        Assert.Equal(["GET /x", "GET /x?cursor=p2"], Requests);
    }

    [Theory]
    [InlineData("3", 2)]
    [InlineData("null", 3)]
    public async Task Numbered_pages_end_at_the_total_or_where_the_last_one_repeats(string total, int requests)
    {
        var client = new TestClient(
            await AnswerAsync(context =>
                (200, Json, $$"""{"meta":{"total":{{total}}},"data":{{(context.Request.Query.Count > 0 ? "[3]" : "[1,2]")}}}""")
            )
        );
        var items = client.Lists.NumberedAllAsync();

        Assert.Equal([1, 2, 3], await items.ToListAsync());
        Assert.Equal(new[] { "GET /numbered", "GET /numbered?page=1", "GET /numbered?page=2" }[..requests], Requests);
        Assert.Equal([1, 2, 3], await items.ToListAsync());
    }

    [Fact]
    public async Task A_cursor_goes_in_the_body_past_an_empty_page_until_there_is_no_more()
    {
        string[] pages = ["""{"data":[],"meta":{"next":"a"}}""", """{"data":[1],"meta":{"next":"b","more":false}}"""];
        var client = new TestClient(await AnswerAsync(_ => (200, Json, pages[Requests.Count - 1])));

        Assert.Equal([1], await client.Lists.CursoredAllAsync(new() { Q = "q" }).ToListAsync());
        Assert.Equal("""POST /cursored {"q":"q","after":"a"}""", Requests[1]);
    }

    [Fact]
    public async Task The_link_header_is_followed_with_the_credentials()
    {
        var options = await AnswerAsync(context =>
        {
            context.Response.Headers.Link =
                Requests.Count == 1
                    ? "</linked?p=0>; rel=\"prev\", </linked?p=2,3>; title=\"x\"; rel=\"next last\""
                    : "</linked>; rel=first";
            return (200, Json, $"[{Requests.Count}]");
        });

        Assert.Equal(
            [1, 2],
            await new TestClient(options with { Credentials = [TestCredentials.Key("k")] }).Lists.LinkedAllAsync().ToListAsync()
        );
        Assert.Equal("GET /linked?p=2,3&api_key=k", Requests[1]);
    }

    [Theory]
    [InlineData(true, "another server")]
    [InlineData(false, "never end")]
    public async Task A_link_to_another_server_or_in_a_circle_ends_the_list_with_an_error(bool leaves, string cause)
    {
        var other = (await AnswerAsync("[]")).BaseAddress;
        var client = new TestClient(
            await AnswerAsync(context =>
            {
                context.Response.Headers.Link = $"<{(leaves ? other.AbsoluteUri : "/")}linked?p=2>; rel=next";
                return (200, Json, "[1]");
            })
        );

        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<Reported.Kinds.TestException>(async () => await client.Lists.LinkedAllAsync().ToListAsync())).Message
        );
        Assert.Equal(leaves ? 1 : 2, Requests.Count);
    }
}
