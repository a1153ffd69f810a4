using System.CommandLine;
using PointMass.Cli.Display;
using PointMass.Cli.Slurm;

namespace PointMass.Cli.Commands;

internal sealed class SubmitCommand : Command
{
    private readonly Terminal terminal;
    private readonly SlurmFlags slurm;
    private readonly NewFit fit;
    private readonly Option[] fitOptions;
    private readonly Option<bool> noReport = RunSession.NoReportFlag();

    private readonly Option<bool> print = new("--print")
    {
        Description = "Prepare the folder and print the batch scripts, but submit nothing.",
    };

    public SubmitCommand(Terminal terminal)
        : base("submit", "Fit on a Slurm cluster, with a task for each chain or group. To resume there: pointmass submit RUN")
    {
        this.terminal = terminal;
        slurm = new SlurmFlags(this);
        Add(print);
        Add(noReport);
        int own = Options.Count;
        fit = new NewFit(this, terminal);
        fitOptions = [.. Options.Skip(own)];
        SetAction(Submit);
    }

    private void Submit(ParseResult parsed)
    {
        (JobRequest request, int mostTasks) = (slurm.Read(parsed), slurm.MostTasks(parsed));
        bool report = !parsed.GetValue(noReport);
        Sbatch? sbatch = parsed.GetValue(print) ? null : Sbatch.Find(Environment.GetEnvironmentVariable("PATH"));
        string folder = Directory.Exists(fit.Inputs.ModelPath(parsed)) ? Reopen(parsed)
            : fit.IsMany(parsed) ? fit.CreateSet(parsed).Folder
            : fit.CreateRun(parsed).Folder;
        string fullPath = Path.GetFullPath(folder);
        Launcher tool = Launcher.OfThisProgram();
        JobScripts scripts;
        if (RunSet.Exists(folder))
        {
            RunSet set = RunSet.Open(folder);
            terminal.Warn(set.CheckDiskSpace());
            terminal.Warn(set.GetResults().Where(group => group.Error is not null).Select(GroupsText.Failure));
            scripts = JobScripts.ForGroups(tool, fullPath, Math.Min(set.Groups.Count, mostTasks), request, report);
        }
        else
        {
            Run run = Run.Open(folder);
            terminal.Warn(run.CheckDiskSpace());
            scripts = JobScripts.ForChains(tool, fullPath, run.Chains, request, report);
        }

        string place = Directory.CreateDirectory(Path.Combine(folder, JobScripts.Subfolder)).FullName;
        string sample = Path.Combine(place, "sample.sh"), gather = Path.Combine(place, "gather.sh");
        File.WriteAllText(sample, scripts.Sample);
        File.WriteAllText(gather, scripts.Gather);
        if (sbatch is null)
        {
            terminal.Out.Write($"{scripts.Sample}\n{scripts.Gather}");
            terminal.Note("Nothing was submitted. To submit these two scripts yourself:");
            Array.ForEach(scripts.Recipe(sample, gather), line => terminal.Note($"  {line}"));
            return;
        }

        string named = Terminal.Quote(folder);
        Job array = Send(
            sbatch, [.. JobScripts.OptionsOf(scripts.Sample), sample],
            $"The folder is ready. To try other Slurm options: pointmass submit {named} ...");
        Job last = Send(
            sbatch, [.. JobScripts.OptionsOf(scripts.Gather), .. array.OptionsToFollow(scripts.Condition), gather],
            $"Job {array} was submitted and will sample. When it has ended, gather with: pointmass resume {named}");
        terminal.Out.WriteLine($"Submitted job {array} to sample, and job {last} to gather the results into {folder}.");
        terminal.Out.WriteLine($"The logs will be in {place}. To see how far it has come: pointmass summary {named}");
    }

    private string Reopen(ParseResult parsed)
    {
        string folder = fit.Inputs.ModelPath(parsed);
        Option? given =
            Array.Find(fitOptions, option => option != fit.Flags.Draws && parsed.GetResult(option) is { Implicit: false });
        if (given is not null || fit.Inputs.HasData(parsed))
        {
            throw new UsageException(
                $"{folder} is a folder, and a run keeps its own data and settings. Leave out {given?.Name ?? "the data"}.");
        }

        if (fit.Flags.Draws.Count(parsed) is { } draws)
        {
            Action<int> extend = RunSet.Exists(folder) ? RunSet.Open(folder).Extend : Run.Open(folder).Extend;
            extend(draws);
        }

        return folder;
    }

    private Job Send(Sbatch sbatch, string[] arguments, string advice)
    {
        try
        {
            return sbatch.Submit(arguments, terminal.Error);
        }
        catch (IOException refusal)
        {
            throw new IOException(refusal.Message + Environment.NewLine + advice, refusal);
        }
    }
}
