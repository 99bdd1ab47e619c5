using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Cli.Connection;
using Claw.Cli.Output;
using Claw.Cli.Shell;

namespace Claw.Cli.Identities;

internal static class IdentityCommands
{
    public static void AddTo(Command root) =>
        root.Subcommands.Add(
            new Command("identity", "Keep named identities, which the commands and claw mcp use.")
            {
                NewProfileCommands.New(),
                List(),
                Use(),
                NewProfileCommands.Import(),
                VerifyHistoryCommand.Build(),
            }
        );

    /// <summary>A profile without its secrets.</summary>
    public static JsonObject Describe(Profile profile)
    {
        var described = new JsonObject
        {
            ["name"] = profile.Name,
            ["current"] = profile.Name == Profiles.CurrentName,
            ["did"] = profile.Did,
            ["url"] = profile.Url,
            ["passphraseFrom"] = profile switch
            {
                { Passphrase: not null } => "profile",
                { PassphraseFile: not null } => "file",
                { SignsCalls: true } when OwnKeys.IsUnprotected(profile.KeyFile!) => "none",
                _ => "prompt",
            },
        };
        if (profile.SignsCalls)
        {
            described["keyFile"] = profile.KeyFile;
        }

        return described;
    }

    private static Command List() =>
        new Command("list", "List your profiles. A * marks the one in use.").WithJsonAction(
            (_, asJson, _) =>
            {
                var profiles = Profiles.Names().Select(Profiles.Load).Select(Describe).ToList();
                if (asJson)
                {
                    ReplyView.Print(new JsonObject { ["profiles"] = new JsonArray([.. profiles]) }, asJson);
                }
                else if (profiles.Count == 0)
                {
                    Console.WriteLine("No profiles. Make one with `claw identity new NAME`.");
                }
                else
                {
                    Column[] columns =
                    [
                        new(
                            "  name",
                            [
                                .. profiles.Select(profile =>
                                    $"{(profile["current"]!.GetValueKind() == JsonValueKind.True ? '*' : ' ')} {profile["name"]}"
                                ),
                            ]
                        ),
                        .. ((string[])["did", "url"]).Select(name => new Column(
                            name,
                            [.. profiles.Select(profile => Terminal.Printable((string?)profile[name]))]
                        )),
                    ];
                    Console.WriteLine(string.Join(Environment.NewLine, new Table(columns, width: null).Lines()));
                }

                return Task.CompletedTask;
            }
        );

    private static Command Use()
    {
        var name = new Argument<string>("NAME") { Description = "One of your profiles." };
        name.CompletionSources.Add(_ => Profiles.Names());
        return new Command("use", "Choose the profile that commands use from now on.") { name }.WithJsonAction(
            (parsed, asJson, _) =>
            {
                var profile = Profiles.Load(parsed.GetRequiredValue(name));
                Profiles.Use(profile.Name);
                ReplyView.Print(Describe(profile), asJson);
                if (
                    !asJson
                    && ((string[])["CLAW_PROFILE", "CLAW_AGENT_DID"]).FirstOrDefault(variable => Variables.Read(variable) is not null)
                        is { } set
                )
                {
                    Terminal.Note($"{set} is set, and wins over this choice until you unset it.");
                }

                return Task.CompletedTask;
            }
        );
    }
}
