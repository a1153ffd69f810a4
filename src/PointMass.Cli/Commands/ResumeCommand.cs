using System.CommandLine;

namespace PointMass.Cli.Commands;

internal sealed class ResumeCommand : Command
{
    public ResumeCommand(Terminal terminal)
        : base("resume", "Finish an interrupted run or extend a finished one, keeping every draw.")
    {
        Argument<string> folder = RunSession.RunArgument();
        var draws = new Flag("--draws", "N", "The draws a chain in all: more to extend the run, or fewer to end it sooner.");
        var chain = new Flag("--chain", "K", "Sample only chain K, and write no summary. Other processes may sample the others.");
        var part = new Flag("--part", "K/N", "After a fit with --by, sample only groups K, K+N, ... and write no tables.");
        Add(folder);
        Array.ForEach<Option>([draws, chain, part], Add);
        var session = new RunSession(this, terminal);
        SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(folder);
            (int? only, int? total, string? share) = (chain.Count(parsed), draws.Count(parsed), part.Text(parsed));
            session.RequireValid(parsed, hasOneResult: only is null && !RunSet.Exists(path));
            if (RunSet.Exists(path))
            {
                RunSet set = only is null
                    ? RunSet.Open(path)
                    : throw new UsageException($"{path} holds many runs. Share them out with --part, not --chain.");
                string[]? groups = share is null ? null : Part(set.Groups, share);
                if (total is not null)
                {
                    set.Extend(total.Value);
                }

                return session.Finish(set, parsed, groups);
            }

            Run run = Run.Open(path);
            if (share is not null)
            {
                throw new UsageException($"{path} holds one run. Share it out with --chain, not --part.");
            }

            run = total is null ? run : run.WithDraws(total.Value);
            return only is null ? session.Finish(run, parsed) : session.SampleChain(run, only.Value, parsed);
        });
    }

    private static string[] Part(IReadOnlyList<string> groups, string share) =>
        share.Split('/') is [var which, var of] && int.TryParse(which, out int part) && int.TryParse(of, out int parts)
        && part >= 1 && part <= parts
            ? [.. groups.Where((_, index) => index % parts == part - 1)]
            : throw new UsageException($"--part takes K/N with K from 1 to N, such as 2/8, not '{share}'.");
}
