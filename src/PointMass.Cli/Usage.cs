using System.CommandLine;
using System.CommandLine.Parsing;

namespace PointMass.Cli;

/// <summary>Arguments that make no sense, alone or together.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>Says briefly what is wrong with a command line, where the parser would print the whole help.</summary>
internal static class Usage
{
    public static void RequireValid(ParseResult parsed)
    {
        if (parsed.Action is { ClearsParseErrors: true })
        {
            return;
        }

        // The parser takes a misspelt option for one more file, since a command may have any number of those.
        Command command = parsed.CommandResult.Command;
        bool isRoot = parsed.CommandResult.Parent is null;
        string[] escaped = [.. parsed.Tokens.Select(token => token.Value).SkipWhile(word => word != "--")];
        string? stray = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)
            .Select(token => token.Value).Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(word => word.StartsWith('-') && !Path.Exists(word) && !escaped.Contains(word));
        string? problem = stray is not null ? $"There is no option {stray}.{Suggest(stray, command.Options)}"
            : isRoot && parsed.UnmatchedTokens is [var word, ..]
                ? $"There is no command '{word}'.{Suggest(word, command.Subcommands)}"
            : parsed.Errors is [var error, ..] ? Describe(error)
            : null;
        if (problem is not null)
        {
            throw new UsageException($"{problem}{Environment.NewLine}See: pointmass {(isRoot ? "" : command.Name + " ")}--help");
        }
    }

    private static string Describe(ParseError error) => error.SymbolResult is ArgumentResult { Tokens: [] } missing
        ? $"{missing.Argument.Name} is missing. {missing.Argument.Description}"
        : error.Message;

    private static string Suggest(string word, IEnumerable<Symbol> known)
    {
        string stem = word.TrimStart('-')[..Math.Min(3, word.TrimStart('-').Length)];
        string[] near = [.. known.Select(symbol => symbol.Name)
            .Where(name => name.TrimStart('-').StartsWith(stem, StringComparison.OrdinalIgnoreCase))];
        return near.Length is > 0 and <= 3 ? $" Did you mean {string.Join(" or ", near)}?" : "";
    }
}
