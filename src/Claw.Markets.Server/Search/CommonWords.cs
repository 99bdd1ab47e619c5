using System.Collections.Frozen;

namespace Claw.Markets.Server.Search;

/// <summary>English words that say little of what a request is about. A small market's own counts would take them for rare.</summary>
internal static class CommonWords
{
    private const string Grammar = """
        a about above after again against all also am an and any are as at be because been before being below between both
        but by can could d did do does doing don down during each either else few for from further had has have having he her
        here hers him his how i if in into is it its just ll m may me might mine more most much must my myself no nor not of
        off on once only or other our ours out over own re s same shall she should so some such t than that the their them
        then there these they this those through to too under until up us ve very was we were what when where whether which
        while who whom whose why will with within would you your yours
        """;

    private const string Vague = """
        able according actually add additional allow almost along already always among another anyone anything anyway
        appreciate around ask assist assistance available away back base become begin believe best better big bit bring
        certain certainly come complete consider continue correct current currently day decide definitely describe detail
        different discover easy enough ensure entire especially even ever every everything exact example explain far feel
        find first follow full general get give go good great happen hello help hey hi high hope however idea important
        include info information instead interest involve keep kind know large last least less let like likely little long
        look lot main make many matter maybe mean mention necessary need never new next often one option order part
        particular people per perhaps person please point possible prefer probably provide put quick quite rather really
        recent recommend regard relate relevant request require right say see seem set several show simple since small
        someone something soon sort specific start still suggest suitable sure take tell thank thing think time today
        together top try two type understand upon us use useful usual various via want way well wish without wonder work yes
        yet
        """;

    private static readonly FrozenSet<string> GrammarWords = Split(Grammar).ToFrozenSet();
    private static readonly FrozenSet<string> VagueStems = Split(Vague).Select(EnglishStemmer.Stem).ToFrozenSet();

    public static bool IsGrammar(string word) => GrammarWords.Contains(word);

    public static bool IsVague(string stem) => VagueStems.Contains(stem);

    private static string[] Split(string words) => words.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
