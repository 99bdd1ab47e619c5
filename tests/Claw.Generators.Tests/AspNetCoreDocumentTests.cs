using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Claw.Generators.Tests;

/// <summary>A client is generated from what a running ASP.NET Core app says about itself, and then calls that app.</summary>
public class AspNetCoreDocumentTests
{
    private const string Caller = """
        using System;
        using System.Linq;
        using System.Threading.Tasks;
        using Claw.Runtime;
        using Shop;

        internal static class Caller
        {
            public static async Task<string> RunAsync(Uri url)
            {
                var client = new ShopClient(new() { BaseAddress = url });
                var sent = new Boat { Id = 7, Name = "Tern", Draught = 1.5, Hull = Hull.Steel, Crew = ["a", "b"], Berth = null };
                var saved = await client.Boats.SaveAsync(sent);
                int id = saved.Id;
                var found = await client.Boats.GetAllAsync(new() { Ids = [1, 2], Limit = 5 });
                var photo = new FileContent([0, 255, 128]) { FileName = "tern.png" };
                var one = await client.Boats.UploadAsync(id, new() { Photo = photo, Caption = "Bow", Rank = 3 });
                var many = await client.Boats.UploadManyAsync(new() { Files = [new([1]), new([2, 3])] });
                using var raw = await client.Boats.EchoAsync(new([9, 8]));
                var craft = await client.Boats.TowAsync(new CraftTug { Pull = 40 });
                var missing = await client.Boats.GetAsync(404)
                    .ContinueWith(call => ((ShopException)call.Exception!.InnerException!).Status);
                return $"{saved == sent} {string.Join(',', found.Select(boat => boat.Id))} {one} {many} "
                    + $"{Convert.ToHexString(await raw.ReadAllBytesAsync())} {craft} {missing}";
            }
        }
        """;

    [Fact]
    public async Task The_generated_client_calls_the_app_uploads_included()
    {
        await using var app = await StartAsync();
        using var http = new HttpClient { BaseAddress = new(app.Urls.Single()) };
        var document = await http.GetStringAsync("/openapi/v1.json");
        var generated = Harness.GenerateSecondEdition(document);
        var withCaller = generated with
        {
            Compilation = generated.Compilation.AddSyntaxTrees(CSharpSyntaxTree.ParseText(Caller, Harness.ParseOptions)),
        };

        var outcome = await (Task<string>)withCaller.Load().GetType("Caller").GetMethod("RunAsync").Invoke(null, [http.BaseAddress]);

        Assert.Equal("True 5,10 7:tern.png:00FF80:Bow:3 01,0203 0908 tug:40 404", outcome);
    }

    private static async Task<WebApplication> StartAsync()
    {
        var builder = WebApplication.CreateBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Services.AddOpenApi();
        var app = builder.Build();
        app.MapOpenApi();
        var boats = app.MapGroup("/boats").DisableAntiforgery();
        boats.MapPost("/", (Boat boat) => TypedResults.Created($"/boats/{boat.Id}", boat)).WithName("Boats_Save");
        boats
            .MapGet("/", (int[] ids, int? limit) => ids.Select(id => new Boat(id * limit.Value, "x", null, Hull.Wood, [], null)))
            .WithName("Boats_GetAll");
        boats
            .MapGet("/{id:int}", (int id) => TypedResults.Problem(statusCode: id))
            .Produces<Boat>()
            .ProducesProblem(404)
            .WithName("Boats_Get");
        boats
            .MapPost("/{id}/photo", (int id, IFormFile photo, [FromForm] string caption, [FromForm] int rank) =>
                $"{id}:{photo.FileName}:{Hex(photo)}:{caption}:{rank}"
            )
            .WithName("Boats_Upload");
        boats.MapPost("/photos", (IFormFileCollection files) => string.Join(',', files.Select(Hex))).WithName("Boats_UploadMany");
        boats
            .MapPut("/raw", (Stream body) => TypedResults.Stream(body))
            .Accepts<Stream>("application/octet-stream")
            .Produces<Stream>(200, "application/octet-stream")
            .WithName("Boats_Echo");
        boats.MapPost("/tow", (Craft craft) => craft is Tug tug ? $"tug:{tug.Pull}" : "other").WithName("Boats_Tow");
        await app.StartAsync();
        return app;
    }

    private static string Hex(IFormFile file) => Convert.ToHexString(new BinaryReader(file.OpenReadStream()).ReadBytes((int)file.Length));

    [JsonConverter(typeof(JsonStringEnumConverter<Hull>))]
    public enum Hull
    {
        Wood,
        Steel,
    }

    public sealed record Berth(string Quay);

    public sealed record Boat(int Id, string Name, double? Draught, Hull Hull, List<string> Crew, Berth? Berth);

    [JsonDerivedType(typeof(Tug), "tug")]
    [JsonDerivedType(typeof(Ferry), "ferry")]
    public abstract record Craft;

    public sealed record Tug(int Pull) : Craft;

    public sealed record Ferry(int Seats) : Craft;
}
