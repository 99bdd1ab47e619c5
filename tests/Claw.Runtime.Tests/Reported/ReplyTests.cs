using Claw.Runtime.AspNetCore;
using First.Lines;
using Reported.ManyMediaTypes;
using Reported.Ndjson;
using Reported.PlainOrJsonString;
using Reported.ResponseHeaders;
using Headers = Reported.ResponseHeaders;
using Lines = Reported.Ndjson;
using Media = Reported.ManyMediaTypes;
using Plain = Reported.PlainOrJsonString;

namespace Claw.Runtime.Tests.Reports;

public class ReplyTests : ReportedTest
{
    [Fact]
    public async Task Status_and_headers_go_from_the_handler_to_the_caller_and_the_tool()
    {
        var client = new Headers.TestClient(
            await ServeAsync(app =>
                app.MapTestApi(
                    Handler<Headers.ITestHandler>(arguments =>
                    {
                        var call = (ServerCall)arguments[0];
                        call.SetHeaders(
                            call.Operation.Id == "create"
                                ? new Headers.Operations.CreateOperationHeaders { Location = "/x/7" }
                                : new Headers.Operations.ListHeaders { ETag = "\"1\"", Link = "<a>" }
                        );
                        return new[] { "a" };
                    })
                )
            )
        );

        var (created, page) = (await client.CreateWithReplyAsync(), await client.ListWithReplyAsync());

        Assert.Equal((201, "/x/7"), (created.Status, created.Headers.Location));
        Assert.Equal(
            ("a", "\"1\"", "<a>", "Kestrel"),
            (page.Value.Single(), page.Headers.ETag, page.Headers.Link, page.AllHeaders["server"])
        );
        Assert.Equal(
            """{"_status":201,"_headers":{"Location":"/x/7"}}""",
            (await (await AgentAsync(Headers.TestTools.Create(client))).CallAsync("create")).ToJsonString()
        );
    }

    [Theory]
    [InlineData("5", 5L)]
    [InlineData("many", null)]
    public async Task A_header_has_its_type_and_one_that_has_not_leaves_the_call_alone(string sent, long? read)
    {
        var client = new Reported.Kinds.TestClient(
            await AnswerAsync(context =>
            {
                (context.Response.Headers["x-left"], context.Response.Headers["X-Tags"]) = (sent, new(["a, b", "c"]));
                return (200, "application/json", """{"name":"n"}""");
            })
        );

        var reply = await client.ReadBoatWithReplyAsync(1);

        Assert.Equal((read, sent, "a b c"), (reply.Headers.XLeft, reply.AllHeaders["X-Left"], string.Join(' ', reply.Headers.XTags)));
    }

    [Fact]
    public async Task A_report_can_be_had_as_json_or_as_csv_and_both_bodies_are_accepted()
    {
        var client = new Media.TestClient(await ServeAsync(app => app.MapTestApi(new CsvReports())));

        Assert.Equal(("json", "name\ncsv"), ((await client.ReportAsync()).Name, await client.ReportAsCsvAsync()));
        Assert.Equal(204, (await Server.PostAsync("/x", """{"name":"a"}""")).Status);
        Assert.Equal(204, (await Server.PostAsync("/x", "name=a", "application/x-www-form-urlencoded")).Status);
    }

    [Theory]
    [InlineData("*/*", "application/json")]
    [InlineData("text/*", "text/csv")]
    [InlineData("text/csv;q=0.5, application/json;q=0.9", "application/json")]
    [InlineData("*/*, text/csv", "text/csv")]
    [InlineData("*/*, application/json;q=0", "text/csv")]
    [InlineData("image/png", "application/json")]
    public async Task A_stub_follows_accept(string accept, string mediaType)
    {
        using var http = new HttpClient { BaseAddress = (await ServeAsync(app => app.MapTestApi(new CsvReports()))).BaseAddress };
        http.DefaultRequestHeaders.Add("Accept", accept);

        Assert.Equal(mediaType, (await http.GetAsync("/x")).Content.Headers.ContentType.MediaType);
    }

    [Fact]
    public async Task A_handler_without_the_other_media_type_sends_the_usual_one_which_the_client_does_not_take_for_it()
    {
        var client = new Media.TestClient(await ServeAsync(app => app.MapTestApi(new JsonReports())));

        Assert.Contains(
            "It is application/json and not text/csv",
            (await Assert.ThrowsAsync<Media.TestException>(() => client.ReportAsCsvAsync())).Message
        );
    }

    [Theory]
    [InlineData("text/plain", "hello", "hello")]
    [InlineData("text/plain", "12", "12")]
    [InlineData("application/json", "\"hello\"", "hello")]
    [InlineData("text/json", "\"hello\"", "hello")]
    public async Task A_string_reads_the_same_as_text_and_as_json(string mediaType, string body, string word)
    {
        var client = new Plain.TestClient(await AnswerAsync(body, mediaType));
        using var http = new HttpClient
        {
            BaseAddress = (await ServeAsync(app => app.MapTestApi(Handler<Plain.ITestHandler>(_ => word)))).BaseAddress,
        };
        http.DefaultRequestHeaders.Add("Accept", mediaType);

        Assert.Equal(word, await client.GreetAsync());
        Assert.Equal(word, (string)(await (await AgentAsync(Plain.TestTools.Create(client))).CallAsync("greet"))["result"]);
        Assert.Equal(body, await http.GetStringAsync("/x"));
    }

    [Theory]
    [InlineData("{\"n\":1}\n{\"n\":2}\n")]
    [InlineData("\uFEFF{\"n\":1}\r\n\r\n{\"n\":2}")]
    public async Task Lines_are_typed_items_and_readable_for_a_tool(string body)
    {
        var client = new Lines.TestClient(await AnswerAsync(body, "application/x-ndjson"));

        Assert.Equal([1, 2], await client.TailAsync().Select(line => line.N).ToListAsync());
        Assert.Equal(
            """{"result":[{"n":1},{"n":2}]}""",
            (await (await AgentAsync(Lines.TestTools.Create(client))).CallAsync("tail")).ToJsonString()
        );
    }

    [Fact]
    public async Task A_handler_yields_lines_and_edition_1_keeps_its_file_beside_them()
    {
        var second = await ServeAsync(app =>
            app.MapTestApi(
                Handler<Lines.ITestHandler>(_ =>
                    new Lines.Line[]
                    {
                        new() { N = 1 },
                        new() { N = 2 },
                    }.ToAsyncEnumerable()
                )
            )
        );
        var first = await ServeAsync(app => app.MapTestApi(new LinesAsFile()));
        using FileContent file = await new First.Lines.TestClient(second).TailAsync();

        Assert.Equal("{\"n\":1}\n{\"n\":2}\n"u8.ToArray(), await file.ReadAllBytesAsync());
        Assert.Equal(3, (await new First.Lines.TestClient(first).TailStreamAsync().SingleAsync()).N);
    }

    private class JsonReports : Media.ITestHandler
    {
        public ValueTask<Row> ReportAsync(ServerCall call) => new(new Row { Name = "json" });

        public ValueTask SaveAsync(Row body, ServerCall call) => body.Name == "a" ? default : throw new InvalidOperationException();
    }

    private sealed class CsvReports : JsonReports, Media.ITestHandler
    {
        public ValueTask<string> ReportAsCsvAsync(ServerCall call) => new("name\ncsv");
    }

    private sealed class LinesAsFile : First.Lines.ITestHandler
    {
        public ValueTask<FileContent> TailAsync(ServerCall call) => new(new FileContent("{\"n\":3}\n"u8.ToArray()));
    }
}
