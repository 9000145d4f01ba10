from mofalr.ui.pages.benchmark import show

show()
