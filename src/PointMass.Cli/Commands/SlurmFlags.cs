using System.CommandLine;
using PointMass.Cli.Slurm;

namespace PointMass.Cli.Commands;

/// <summary>The options that say what to ask of Slurm.</summary>
internal sealed class SlurmFlags
{
    /// <summary>Slurm refuses larger arrays unless it is set up to take them.</summary>
    private const int UsualMostTasks = 1000;

    private readonly Flag partition = new("--partition", "NAME", "The partition to run in.");
    private readonly Flag time = new("--time", "LIMIT", "The time limit of each task, such as 30 (minutes) or 12:00:00.");
    private readonly Flag memory = new("--memory", "SIZE", "The memory of each task, such as 2G.");
    private readonly Flag account = new("--account", "NAME", "The account to charge.");
    private readonly Flag cpus = new("--cpus", "N", "The processors of each task. [default: 1]");
    private readonly Flag tasks =
        new("--tasks", "N", $"With --by or a folder of data, the most tasks. [default: {UsualMostTasks}]");

    private readonly Option<string[]> extra = new("--sbatch")
    {
        HelpName = "OPTION",
        Description = "Another option for both jobs, as in --sbatch=--qos=long. --array is for the first. May be repeated.",
    };

    public SlurmFlags(Command command)
    {
        memory.Aliases.Add("--mem");
        Array.ForEach<Option>([partition, time, memory, account, cpus, tasks, extra], command.Add);
    }

    public int MostTasks(ParseResult parsed) => Positive(tasks, parsed) ?? UsualMostTasks;

    public JobRequest Read(ParseResult parsed)
    {
        string[] others = parsed.GetValue(extra) ?? [];
        if (Array.Find(others, option => !option.StartsWith('-')) is { } stray)
        {
            throw new UsageException($"--sbatch takes an option of sbatch with its dashes, such as --qos=long, not '{stray}'.");
        }

        return new JobRequest
        {
            Partition = partition.Text(parsed),
            Time = time.Text(parsed),
            Memory = memory.Text(parsed),
            Account = account.Text(parsed),
            Cpus = Positive(cpus, parsed) ?? 1,
            Extra = others,
        };
    }

    private static int? Positive(Flag flag, ParseResult parsed) =>
        flag.Count(parsed) is not < 1 and var count ? count : throw new UsageException($"{flag.Name} must be at least 1.");
}
