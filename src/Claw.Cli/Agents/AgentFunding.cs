using System.CommandLine;
using Claw.Cli.Connection;
using Claw.Cli.Trading;
using Claw.Markets;
using Claw.Runtime;

namespace Claw.Cli.Agents;

/// <summary>
/// Gives the acting identity an agent with a key of its own and one allowance. Each step can be repeated, so running it again, or after
/// it broke off, ends with the same agent.
/// </summary>
internal sealed class AgentFunding
{
    private readonly Option<string> _amount = new("--allowance")
    {
        HelpName = "N",
        Description = "Make an agent with its own key, which may spend this many tokens from your wallet. The market does the counting.",
    };

    private readonly Option<string> _renew = new("--renew")
    {
        HelpName = "TIME",
        Description = "Start the allowance afresh this often, such as 12h or 1d.",
    };

    private readonly Option<string> _agent = new("--agent")
    {
        HelpName = "NAME",
        Description = "The agent's profile. Default: yours, with -agent added.",
    };

    public IEnumerable<Option> All => [_amount, _renew, _agent];

    /// <exception cref="ArgumentException">A flag is given that needs --allowance.</exception>
    public bool IsChosen(ParseResult parsed)
    {
        if (parsed.GetValue(_amount) is null && (parsed.GetValue(_renew) ?? parsed.GetValue(_agent)) is not null)
        {
            throw new ArgumentException("--renew and --agent need --allowance N.");
        }

        return parsed.GetValue(_amount) is not null;
    }

    /// <summary>Gives the agent's profile, its allowance, and what to tell the person.</summary>
    public async Task<(string Profile, string AllowanceId, string Note)> FundAsync(
        ParseResult parsed,
        MarketConnection market,
        long? maxSpend,
        CancellationToken cancellationToken
    )
    {
        if (market.IsClawNet)
        {
            throw new ArgumentException("A ClawNet node has no allowances. Limit the agent with --budget N.");
        }

        var terms = ReadTerms(parsed, market.RequireDid(), maxSpend);
        var name = parsed.GetValue(_agent) ?? (market.Profile is { } own ? $"{own.Name}-agent" : "agent");
        var owner = MarketCalls.Connect(market, market.RequireIdentity());
        await using var turn = await Profiles.LockAsync(name, cancellationToken);

        await MarketCalls.ReadRulesAsync(owner, "allowances", cancellationToken);

        // This read also proves the owner, before any agent is made.
        var given = await owner.Allowances.ListAllAsync(new() { Limit = 100 }, cancellationToken).ToListAsync(cancellationToken);
        var agent = await FindOrMakeAgentAsync(name, market, owner, cancellationToken);
        var active = given.FindAll(one =>
            one.Agent == agent.Did && one.Owner == owner.Identity!.Did.ToString() && one.Status == AllowanceStatus.Active
        );
        var kept = active.Find(one =>
            (one.Amount, one.MaxSpend, one.RenewEverySeconds, one.ExpiresAt)
            == (terms.Amount, terms.MaxSpend, terms.RenewEverySeconds, null)
        );

        // The old ones end first, so that the agent never has two.
        active.RemoveAll(one => one.Id == kept?.Id);
        foreach (var other in active)
        {
            await owner.Allowances.RevokeAsync(other.Id, cancellationToken);
        }

        var id = kept?.Id ?? (await owner.Allowances.CreateAsync(terms with { Agent = agent.Did }, cancellationToken)).AllowanceId;
        var state = kept is null
            ? $"may spend {terms.Amount} tokens"
            : $"keeps its allowance, with {kept.Left} of {kept.Amount} tokens left to spend";
        var period = parsed.GetValue(_renew) is { } every ? $", afresh every {every}" : "";
        var replaced = active.Count > 0 ? " Its earlier allowance is revoked, so replace the settings that you pasted before." : "";
        var reading = owner.Identity!.HoldsKey
            ? ""
            : " The market holds your key, so what the agent buys is not encrypted for you. An owner made with --own-key can read it.";
        return (name, id, $"The agent {name} {state} from your wallet{period}.{replaced} `claw allowances revoke {id}` stops it.{reading}");
    }

    private static async Task<Profile> FindOrMakeAgentAsync(
        string name,
        MarketConnection market,
        MarketsClient owner,
        CancellationToken cancellationToken
    )
    {
        if (!File.Exists(Profiles.PathOf(name)))
        {
            return await Profiles.AddAsync(name, async () =>
            {
                using var key = OwnKeys.Make(name, passphrase: null);
                await owner.RegisterIdentityAsync(key, cancellationToken);
                return ProfileOf(name, key.Did.ToString(), OwnKeys.PathOf(name), market);
            });
        }

        var agent = Profiles.Load(name);
        // Any other profile has a wallet and trades of its own, which the model would get with it.
        if (agent.Url != market.Url || agent.AgentOf != market.RequireDid())
        {
            throw new ArgumentException(
                $"The profile {name} is not an agent that you made on this market. Give a new name with --agent NAME."
            );
        }

        if (!agent.SignsCalls || !OwnKeys.IsUnprotected(agent.KeyFile!))
        {
            throw new ArgumentException(
                $"The profile {name} cannot trade unattended: it needs a passphrase, or its key is missing. Name another with --agent NAME."
            );
        }

        // The market may have been restored from before the agent, or have a new API key.
        await owner.WithIdentity(MarketIdentity.FromKeyFile(agent.KeyFile!)).Identities.RegisterAsync(cancellationToken);
        if (agent.ApiKey != market.ApiKey)
        {
            Profiles.Replace(ProfileOf(name, agent.Did, agent.KeyFile!, market));
        }

        return agent;
    }

    private static Profile ProfileOf(string name, string did, string keyFile, MarketConnection market) =>
        new()
        {
            Name = name,
            Url = market.Url,
            Did = did,
            Dialect = ConnectionOptions.Market,
            KeyFile = keyFile,
            ApiKey = market.ApiKey,
            AgentOf = market.RequireDid(),
        };

    /// <summary>The terms, checked with the owner in the agent's place, so that a wrong one makes no agent.</summary>
    private CreateAllowanceRequest ReadTerms(ParseResult parsed, string owner, long? maxSpend)
    {
        var terms = new CreateAllowanceRequest
        {
            Agent = owner,
            Amount = AgentOptions.Tokens(parsed.GetValue(_amount), _amount.Name)!.Value,
            MaxSpend = maxSpend,
            RenewEverySeconds = parsed.GetValue(_renew) is { } every ? SecondsIn(every) : null,
        };
        if (MarketsCommands.AllowancesCreate.Check(terms.ToJsonElement(), out _) is [var fault, ..])
        {
            var flag = fault.Pointer switch
            {
                "/maxSpend" => "--max-spend",
                "/renewEverySeconds" => "--renew, in seconds,",
                _ => _amount.Name,
            };
            throw new ArgumentException($"{flag} {fault.Detail}.");
        }

        return terms;
    }

    private static long SecondsIn(string period)
    {
        try
        {
            return (long)Operator.Setting.ParsePeriod(period).TotalSeconds;
        }
        catch (FormatException error)
        {
            throw new ArgumentException($"--renew: {error.Message}", error);
        }
    }
}
