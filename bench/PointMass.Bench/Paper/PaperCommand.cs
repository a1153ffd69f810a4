namespace PointMass.Bench;

/// <summary>Reruns the experiments of Llewellyn, King, Elvira and Ross (2023), one chain for each setting.</summary>
internal static class PaperCommand
{
    public static int Run(string[] arguments)
    {
        bool isQuick = arguments.Contains("--quick");
        var (grids, particles) = (new GridTables(isQuick), new ParticleTables(isQuick));
        var blowfly = new Lazy<Study>(() => new Study("blowfly").FromPosterior());
        (string Name, Action Write)[] parts =
        [
            ("table1", () => grids.Mixture("Table 1", "mixture1", isQuick ? [1, 3, 5, 9] : [1, 3, 5, 7, 9, 11, 13, 15])),
            ("table2", () => grids.Mixture("Table 2", "mixture2", isQuick ? [3, 7, 11] : [1, 3, 5, 7, 9, 11, 13, 15])),
            ("table3", () => grids.Blowfly(blowfly.Value)),
            ("choices", grids.Choices),
            ("reverse-grid", grids.ReverseGrid),
            ("jumps", particles.Jumps),
            ("blowfly", () => particles.Blowfly(blowfly.Value)),
            ("cold-start", particles.ColdStart),
            ("filter", particles.Throughput),
        ];
        string[] names = Array.ConvertAll(parts, part => part.Name);
        string[] wanted = [.. arguments.Where(argument => argument != "--quick")];
        if (wanted.Except(names).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"There is no part '{unknown}'. The parts are: {string.Join(", ", names)}.");
            return 2;
        }

        foreach (var part in parts.Where(part => wanted.Length == 0 || wanted.Contains(part.Name)))
        {
            part.Write();
            Console.Error.WriteLine(
                $"{part.Name} done, after {Environment.CpuUsage.TotalTime.TotalSeconds:F0} s of processor time");
        }

        return 0;
    }
}
