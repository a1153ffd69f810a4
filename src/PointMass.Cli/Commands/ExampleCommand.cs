using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

/// <summary>Lists and writes the examples, which are embedded in the tool as <c>examples/NAME/FILE</c>.</summary>
internal sealed class ExampleCommand : Command
{
    private const string ModelFile = "model.bug";
    private const int LongestAbout = 96;

    public ExampleCommand(Terminal terminal)
        : base("example", "List the bundled examples, or write one's model and data to a folder.")
    {
        var name = new Argument<string>("NAME") { Description = "The example to write.", Arity = ArgumentArity.ZeroOrOne };
        var folder = new Flag("--out", "DIR", "The folder to write to. [default: NAME]");
        Add(name);
        Add(folder);
        SetAction(parsed =>
        {
            ILookup<string, string> examples = typeof(ExampleCommand).Assembly.GetManifestResourceNames()
                .Order(StringComparer.Ordinal).ToLookup(resource => resource.Split('/', '\\')[1]);
            if (parsed.GetValue(name) is not { } chosen)
            {
                List(examples, terminal.Out);
            }
            else if (examples.Contains(chosen))
            {
                Write([.. examples[chosen]], folder.Text(parsed) ?? chosen, terminal.Out);
            }
            else
            {
                throw new UsageException(
                    $"There is no example '{chosen}'. Choose from {string.Join(", ", examples.Select(example => example.Key))}.");
            }
        });
    }

    private static void List(ILookup<string, string> examples, TextWriter output)
    {
        var table = new TextTable(textColumns: 2);
        foreach (IGrouping<string, string> example in examples)
        {
            // Each model opens with a comment that says what it is.
            string[] lines = Content(example.First(resource => FileOf(resource) == ModelFile)).Split('\n');
            string about = string.Join(' ', lines.TakeWhile(line => line is ['#', ..]).Select(line => line[1..].Trim()));
            about = about.Length > LongestAbout ? about[..about.LastIndexOf(' ', LongestAbout - 4)] + " ..." : about;
            table.Add(example.Key, about);
        }

        table.WriteTo(output);
        output.WriteLine();
        output.WriteLine("To write one's model and data here: pointmass example NAME");
    }

    private static void Write(string[] resources, string folder, TextWriter output)
    {
        string PathOf(string resource) => Path.Combine(folder, FileOf(resource));
        bool Differs(string resource) => File.Exists(PathOf(resource)) && File.ReadAllText(PathOf(resource)) != Content(resource);
        if (Array.Find(resources, Differs) is { } changed)
        {
            throw new UsageException($"{PathOf(changed)} exists and is not the example's. Choose another folder with --out.");
        }

        Directory.CreateDirectory(Path.Combine(".", folder));
        Array.ForEach(resources, resource => File.WriteAllText(PathOf(resource), Content(resource)));
        IEnumerable<string> arguments =
            resources.OrderBy(resource => FileOf(resource) != ModelFile).Select(PathOf).Select(Terminal.Quote);
        output.WriteLine(
            $"Wrote the model and its data. To fit it:{Environment.NewLine}  pointmass fit {string.Join(' ', arguments)}");
    }

    private static string FileOf(string resource) => resource.Split('/', '\\')[^1];

    private static string Content(string resource)
    {
        using var reader = new StreamReader(typeof(ExampleCommand).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }
}
