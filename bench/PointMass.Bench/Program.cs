using PointMass.Bench;
using PointMass.Bench.Sbc;
using PointMass.Bench.Scoreboard;

// Each command takes the arguments after its name, writes Markdown to standard output, and returns the exit code.
(string Name, string Usage, Func<string[], int> Run)[] commands =
[
    ("scoreboard", $"{ScoreboardCommand.Usage}  compare default fits with the committed table", ScoreboardCommand.Run),
    ("worth", $"{WorthCommand.Usage}  what the cases lose without each mechanism", WorthCommand.Run),
    ("paper", "[--quick] [PART...]  rerun the paper's experiments", PaperCommand.Run),
    ("calibrate", "[ITERATIONS]  test every sampler against the joint law of a model", CalibrateCommand.Run),
    ("sbc", "[--replicates N] [--judged N] [EXAMPLE...]  simulation-based calibration of the default sampler", SbcCommand.Run),
    ("residuals", "[--right N] [--wrong N] [CASE...]  how often the residuals' checks raise an alarm", ResidualsCommand.Run),
    ("kernels", " time the forward pass at each vector width", ForwardPassBenchmark.Run),
];

if (Array.Find(commands, command => command.Name == args.FirstOrDefault()).Run is { } run)
{
    return run(args[1..]);
}

Console.Error.WriteLine("Usage: dotnet run --project bench/PointMass.Bench -- COMMAND");
Array.ForEach(commands, command => Console.Error.WriteLine($"  {command.Name} {command.Usage}"));
return 2;
