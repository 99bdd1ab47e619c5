// scripts/check-packages.sh builds this on the packed generator. The client and the tool both call the stub.
using System.IO.Pipelines;
using Claw.Runtime.AspNetCore;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;
using ModelContextProtocol.Server;
using Shop;

await using var app = WebApplication.CreateSlimBuilder().Build();
app.Urls.Add("http://127.0.0.1:0");
app.MapShopApi(items: new Items());
await app.StartAsync();

var client = new ShopClient(new() { BaseAddress = new(app.Urls.First()) });
var item = await client.Items.GetAsync(7);
Console.WriteLine($"The client got {item.Name} {item.Id}.");

var (requests, replies) = (new Pipe(), new Pipe());
await using var tools = McpServer.Create(
    new StreamServerTransport(requests.Reader.AsStream(), replies.Writer.AsStream()),
    new() { ToolCollection = [.. ShopTools.Create(client)] }
);
_ = tools.RunAsync();
await using var agent = await McpClient.CreateAsync(new StreamClientTransport(requests.Writer.AsStream(), replies.Reader.AsStream()));
var result = await agent.CallToolAsync("items_get", new Dictionary<string, object?> { ["id"] = 8 });
Console.WriteLine($"The tool items_get got {result.StructuredContent}");

internal sealed class Items : IItemsHandler
{
    public ValueTask<Item> GetAsync(long id, ServerCall call) => new(new Item { Id = id, Name = "Kettle" });
}
