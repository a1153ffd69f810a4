using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class CriteriaCommand : Command
{
    public CriteriaCommand(Terminal terminal)
        : base("criteria", "Work out a run's DIC and WAIC. Each observation's terms go to RUN/criteria.csv.")
    {
        Argument<string> folder = RunSession.RunArgument();
        Add(folder);
        SetAction(parsed =>
        {
            string source = parsed.GetRequiredValue(folder);
            if (RunSet.Exists(source))
            {
                return EachRun.Do(RunSet.Open(source), terminal, (_, run) =>
                    Write(run, run.Summarise(null, null, terminal.Stop), terminal));
            }

            Run run = Run.Open(source);
            FitResult fit = ProgressBar.While(terminal, progress => run.Summarise(null, progress, terminal.Stop));
            Write(run, fit, terminal);
            SummaryText.WarnIfDoubtful(fit, run, terminal);
            return Tool.Success;
        });
    }

    private static void Write(Run run, FitResult fit, Terminal terminal)
    {
        IReadOnlyList<ObservationCriteria> terms = fit.ComputeCriteria(terminal.Stop);
        string path = Path.Combine(run.Folder, "criteria.csv");
        File.WriteAllLines(path, terms
            .Select(term => $"{CsvLine.Name(term.Name)},"
                + CsvLine.Numbers(term.MeanDeviance, term.PD, term.POpt, term.Lppd, term.PWaic))
            .Prepend("variable,mean_deviance,p_d,p_opt,lppd,p_waic"));
        double dic = terms.Sum(term => term.MeanDeviance + term.PD), waic = terms.Sum(term => 2 * (term.PWaic - term.Lppd));
        terminal.Out.WriteLine($"{path}: DIC {Shown(dic)}, WAIC {Shown(waic)}");
    }

    private static string Shown(double criterion) => double.IsFinite(criterion) ? $"{criterion:F1}" : "undefined";
}
