"""The flags of the commands that serve a course. Each imports its work only when it runs."""

import argparse

from swablab._cli import game as game
from swablab._cli.arguments import NewCommand, user_path


def add_commands(command: NewCommand) -> None:
    notebooks = command("notebooks", "copy the notebooks to a folder, ready to run")
    notebooks.set_defaults(run=_notebooks)
    notebooks.add_argument(
        "folder", type=user_path, metavar="DIR", help="changed files in it are left as they are"
    )
    notebooks.add_argument("--student", action="store_true", help="leave out the solutions")
    game.add_commands(command)

    assign = command("assign", "write each student a notebook with numbers of their own")
    assign.set_defaults(run=_assign)
    assign.add_argument(
        "roster", type=user_path, metavar="ROSTER", help="a CSV file or workbook with a column id"
    )
    assign.add_argument(
        "exercises",
        nargs="+",
        metavar="EXERCISE",
        help="a label such as 4.1, a notebook's number, or a .py file of your own questions",
    )
    assign.add_argument(
        "--out", type=user_path, required=True, metavar="DIR", help="hand out only DIR/students"
    )
    assign.add_argument(
        "--hints",
        action=argparse.BooleanOptionalAction,
        help="let the check say whether an answer is right (off at first)",
    )

    grade = command("grade", "mark an assignment, by running the students' code")
    grade.set_defaults(run=_grade)
    grade.add_argument("folder", type=user_path, metavar="DIR", help="the folder that assign wrote")
    grade.add_argument("submissions", type=user_path, metavar="SUBMISSIONS", help="a folder or zip")
    grade.add_argument(
        "--out",
        type=user_path,
        default="marks.csv",
        metavar="FILE",
        help="the marks, beside which the feedback goes (default: marks.csv)",
    )
    grade.add_argument(
        "--timeout",
        type=float,
        default=60,
        metavar="SECONDS",
        help="for one submission; a cell may take half of what is left (default: 60)",
    )
    grade.add_argument(
        "--kernel", metavar="NAME", help="a Jupyter kernel of yours; by default there is no sandbox"
    )

    slides = command("slides", "write a deck of slides for each class of the teaching guide")
    slides.set_defaults(run=_slides)
    slides.add_argument(
        "--out", type=user_path, required=True, metavar="DIR", help="edited decks in it are kept"
    )


def _slides(arguments: argparse.Namespace) -> int:
    from swablab._course.slides.writing import write_slides

    return write_slides(arguments.out)


def _notebooks(arguments: argparse.Namespace) -> int:
    from swablab._course.copies import copy_notebooks

    return copy_notebooks(arguments.folder, student=arguments.student)


def _assign(arguments: argparse.Namespace) -> int:
    from swablab._course.homework.assign import assign

    return assign(arguments.roster, arguments.exercises, arguments.out, hints=arguments.hints)


def _grade(arguments: argparse.Namespace) -> int:
    from swablab._course.homework.grade import grade

    return grade(
        arguments.folder,
        arguments.submissions,
        arguments.out,
        timeout=arguments.timeout,
        kernel=arguments.kernel,
    )
