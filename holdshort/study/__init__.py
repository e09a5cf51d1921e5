"""What a study is: its folder, its recordings, its subjects and their allocation."""
