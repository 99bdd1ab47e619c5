using System.Net.ServerSentEvents;
using System.Text;
using System.Text.Json;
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
        var handlers = new Handlers();
        app.MapHarbourApi(boats: handlers, harbour: handlers, options: new() { Authorize = Handlers.Authorize });
        app.Urls.Add("http://127.0.0.1:0");
        await app.StartAsync();

        var anonymous = new HarbourClient(new() { BaseAddress = new(app.Urls.Single()) });
        Expect.Equal(401, (await Expect.FailureAsync<HarbourException>(() => anonymous.Boats.GetAsync(1))).Status);
        var client = new HarbourClient(anonymous.Connection.Options with { Credentials = [HarbourCredentials.Token("secret")] });

        var electric = new Electric { Kind = "Electric", Cells = 12 };
        var tern = new Boat
        {
            Name = "Tern",
            Rig = Rig.Sloop,
            Crew = ["cook"],
            Built = new(1999, 5, 1),
            Grade = 2,
            Engine = electric,
        };
        BoatsAddResult added = await client.Boats.AddAsync(tern);
        Expect.Equal((201, 1L), (added.Status, added.Created?.Id));
        await client.Boats.AddAsync(
            new()
            {
                Name = "Skua",
                Rig = Rig.Ketch,
                Berth = null,
            }
        );
        await client.Boats.AddAsync(new() { Name = "Gull", Rig = Rig.Ketch });
        Expect.Equal(7, (await client.Boats.AddAsync(new() { Name = "Late", Rig = Rig.Ketch })).Accepted?.Number);
        Expect.Equal("Tern Skua Gull", string.Join(' ', await client.Boats.ListAllAsync().Select(boat => boat.Name).ToListAsync()));

        Boat read = await client.Boats.GetAsync(1);
        Expect.Equal<(int?, int?, string)>((12, 2, "sloop"), (read.Engine?.Electric?.Cells, read.Grade, read.Rig.Value));
        Expect.Equal(read.ToJson(), JsonModel.Parse<Boat>(JsonSerializer.Serialize(read)).ToJson());
        Expect.Equal("""{"note":"kept"}""", new Unused { Note = "kept" }.ToJson());
        Expect.Equal(HarbourErrorCode.BoatNotFound, (await Expect.FailureAsync<HarbourException>(() => client.Boats.GetAsync(9))).Code);
        var invalid = await Expect.FailureAsync<HarbourException>(() => client.Boats.AddAsync(tern with { Name = "" }));
        Expect.Equal("/name", invalid.Faults.Single().Pointer);

        await client.Boats.SetPhotoAsync(1, new() { Photo = new("pixels"u8.ToArray()) { FileName = "tern.png" } });
        using FileContent photo = await client.Boats.GetPhotoAsync(1);
        Expect.Equal("pixels", Encoding.UTF8.GetString(await photo.ReadAllBytesAsync()));
        Expect.Equal(3, (await client.TowerWatchAsync().SingleAsync()).Data.Number);
        using FileContent log = await client.ReadLogLogGetAsync();
        Expect.Equal("{\"number\":1}\n", Encoding.UTF8.GetString(await log.ReadAllBytesAsync()));

        var get = OperationTools.CreateFunctions(client.Connection, HarbourTools.All).Single(function => function.Name == "boats_get");
        Expect.Equal("Skua", ((JsonElement)(await get.InvokeAsync(new() { ["id"] = 2 }))!).GetProperty("name").GetString());
        Expect.Equal(HarbourTools.All.Count + 1, HarbourTools.Create(client).Count);
        await app.StopAsync();
    }

    private sealed class Handlers : IBoatsHandler, IHarbourHandler
    {
        private readonly List<Boat> boats = [];
        private byte[] photo = [];

        public static ValueTask Authorize(ServerCall call) =>
            call.GetCredential("token") == "secret" ? default : throw new ProblemException(ApiError.Unauthorized);

        public ValueTask<BoatsListResponse> ListAsync(BoatsListParameters parameters, ServerCall call) =>
            new(new BoatsListResponse { Boats = [.. boats.Skip(parameters.Offset).Take(parameters.Limit)], Total = boats.Count });

        public ValueTask<BoatsAddResult> AddAsync(Boat body, ServerCall call)
        {
            if (boats.Count == 3)
            {
                return new(new BoatsAddResult { Accepted = new() { Number = 7 } });
            }

            boats.Add(body with { Id = boats.Count + 1 });
            return new(new BoatsAddResult { Created = boats[^1] });
        }

        public ValueTask<Boat> GetAsync(long id, ServerCall call) =>
            new(boats.Find(boat => boat.Id == id) ?? throw new ProblemException(HarbourErrors.BoatNotFound));

        public async ValueTask SetPhotoAsync(long id, BoatsSetPhotoRequest body, ServerCall call) =>
            photo = await body.Photo.ReadAllBytesAsync(call.CancellationToken);

        public ValueTask<FileContent> GetPhotoAsync(long id, ServerCall call) => new(new FileContent(photo));

        public async IAsyncEnumerable<SseItem<Ticket>> TowerWatchAsync(ServerCall call)
        {
            await Task.Yield();
            yield return new(new() { Number = 3 });
        }

        public ValueTask<FileContent> ReadLogLogGetAsync(ServerCall call) => new(new FileContent("{\"number\":1}\n"u8.ToArray()));
    }
}
