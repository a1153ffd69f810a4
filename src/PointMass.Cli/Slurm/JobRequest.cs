namespace PointMass.Cli.Slurm;

/// <summary>What each job asks of Slurm. Anything left null is the cluster's default.</summary>
internal sealed record JobRequest
{
    public string? Partition { get; init; }

    public string? Time { get; init; }

    public string? Memory { get; init; }

    public string? Account { get; init; }

    public int Cpus { get; init; } = 1;

    /// <summary>Further options, each as it would follow <c>#SBATCH</c>.</summary>
    public IReadOnlyList<string> Extra { get; init; } = [];
}
