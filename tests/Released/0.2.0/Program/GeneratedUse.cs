using Claw.Runtime;
using Claw.Runtime.AspNetCore;
using Claw.Runtime.Mcp;
using Harbour;
using Harbour.Operations;

namespace Released;

internal static class GeneratedUse
{
    public static async Task RunAsync()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        await using var app = builder.Build();
        app.MapHarbourApi(boats: new Boats());
        app.Urls.Add("http://127.0.0.1:0");
        await app.StartAsync();
        var client = new HarbourClient(new() { BaseAddress = new(app.Urls.Single()) });

        var tern = new Boat
        {
            Name = "Tern",
            Masts = 2,
            Rig = Boat.RigValue.Ketch,
            Grade = Grade.High,
            Crew = ["cook"],
            Engine = new Electric { Cells = 12 },
        };
        Boat added = await client.Boats.AddAsync(tern);
        await client.Boats.AddAsync(tern with { Name = "Skua", Berth = null });

        Expect.That(added is { Object: "boat", Masts: 2, Engine.Electric: { Kind: "Electric", Cells: 12 } });
        Expect.That(added == JsonModel.Parse<Boat>(tern.ToJson()) && added != (tern with { Crew = [] }));
        Expect.That(await client.Boats.ListAllAsync().Select(boat => boat.Name).ToListAsync() is ["Tern", "Skua"]);
        Expect.That(await client.Boats.LogAsync().CountAsync() == 2);
        var tools = HarbourTools.Create(client, new() { ListForm = ToolListForm.Search });
        Expect.That(tools.Any(tool => tool.ProtocolTool.Name == "find_tools"));
        await app.StopAsync();
    }

    private sealed class Boats : IBoatsHandler
    {
        private readonly List<Boat> boats = [];

        public ValueTask<BoatsListResponse> ListAsync(BoatsListParameters parameters, ServerCall call) =>
            new(parameters.Cursor is null ? new BoatsListResponse { Boats = [boats[0]], Next = "rest" } : new() { Boats = boats[1..] });

        public ValueTask<Boat> AddAsync(Boat body, ServerCall call)
        {
            boats.Add(body);
            return new(body);
        }

        public IAsyncEnumerable<Boat> LogAsync(ServerCall call) => boats.ToAsyncEnumerable();
    }
}
